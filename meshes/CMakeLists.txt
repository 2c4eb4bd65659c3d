thingap_module(meshes NO_MPI PUBLIC tg_geometry PRIVATE deps::gmsh)
