thingap_module(graded NO_MPI PUBLIC tg_mesh PRIVATE tg_gmsh)
