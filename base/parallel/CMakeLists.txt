thingap_module(parallel PUBLIC tg_base MPI::MPI_C deps::petsc)
