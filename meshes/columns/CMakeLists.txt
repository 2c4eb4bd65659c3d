thingap_module(columns NO_MPI PUBLIC tg_mesh)
