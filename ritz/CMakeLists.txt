thingap_module(ritz NO_MPI PUBLIC tg_base tg_geometry tg_expansion)
target_compile_options(tg_ritz PRIVATE -ffp-contract=fast)
