thingap_find(fftw_threads fftw3.h fftw3_threads)
thingap_module(expansion NO_MPI PUBLIC tg_base tg_geometry PRIVATE deps::flint deps::fftw_threads deps::fftw)
# Double-double arithmetic needs each product rounded where it is written, and fused only by fma().
set_source_files_properties(lanes.c PROPERTIES COMPILE_OPTIONS "-ffp-contract=off;-fno-fast-math")
