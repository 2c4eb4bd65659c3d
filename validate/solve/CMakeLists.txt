thingap_module(solve PUBLIC tg_base tg_text tg_geometry tg_expansion tg_ritz tg_meshes tg_fem MPI::MPI_C)
