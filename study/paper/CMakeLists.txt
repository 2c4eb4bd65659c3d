thingap_module(paper NO_MPI PUBLIC tg_text)
