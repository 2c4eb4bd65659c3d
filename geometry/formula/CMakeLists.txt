thingap_module(formula NO_MPI PUBLIC tg_base tg_text deps::flint)
