thingap_module(curve NO_MPI PUBLIC tg_formula)
