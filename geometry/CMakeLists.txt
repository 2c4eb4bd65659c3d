thingap_module(geometry NO_MPI PUBLIC tg_curve)
