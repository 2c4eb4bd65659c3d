thingap_module(map NO_MPI PUBLIC tg_profile PRIVATE deps::zip deps::xml)
