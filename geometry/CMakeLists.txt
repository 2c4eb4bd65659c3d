thingap_module(geometry NO_MPI PUBLIC tg_table tg_curve)
