thingap_module(plots NO_MPI PUBLIC tg_text tg_paper)
