thingap_module(parallel PUBLIC tg_text MPI::MPI_C deps::petsc)
