thingap_module(solvers PUBLIC tg_element PRIVATE deps::lapack)
set_source_files_properties(long_waves.c smoother.c PROPERTIES COMPILE_OPTIONS -ffp-contract=fast)
