thingap_module(columns NO_MPI PUBLIC tg_mesh PRIVATE tg_gmsh)
