thingap_module(profile NO_MPI PUBLIC tg_geometry PRIVATE deps::lapack)
