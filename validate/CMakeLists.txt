thingap_module(validate PUBLIC tg_base tg_text tg_geometry tg_profile tg_expansion tg_ritz tg_meshes tg_fem MPI::MPI_C)
