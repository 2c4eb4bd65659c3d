thingap_module(geometry NO_MPI PUBLIC tg_base deps::flint)
