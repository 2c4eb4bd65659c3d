thingap_module(physics NO_MPI PUBLIC tg_mesh)
