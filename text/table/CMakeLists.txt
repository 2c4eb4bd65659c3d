thingap_module(table NO_MPI PUBLIC tg_text)
