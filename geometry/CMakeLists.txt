thingap_module(geometry NO_MPI PUBLIC tg_base tg_text deps::flint)
