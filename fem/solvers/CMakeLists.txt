thingap_module(solvers PUBLIC tg_element PRIVATE deps::lapack)
