thingap_module(surface PUBLIC tg_parallel PRIVATE deps::fftw_threads deps::fftw)
target_compile_options(tg_surface PRIVATE -ffp-contract=fast)
