find_package(Threads REQUIRED)
thingap_module(expansion NO_MPI PUBLIC tg_base tg_text tg_geometry
               PRIVATE deps::flint deps::fftw_threads deps::fftw Threads::Threads)

# A product is fused with a sum only by fma(): double-double arithmetic needs that, and it makes every
# processor give the same bits.
set_source_files_properties(panel.c recursion.c constants.c
                            PROPERTIES COMPILE_OPTIONS "-ffp-contract=off;-fno-fast-math")

# The generator takes seconds, but minutes without optimisation.
add_executable(tg_write_constants generator/write_constants.c basis.c constants.c)
target_include_directories(tg_write_constants PRIVATE "${PROJECT_BINARY_DIR}/views/expansion")
target_compile_definitions(tg_write_constants PRIVATE THINGAP_NO_MPI)
target_compile_options(tg_write_constants PRIVATE -O3)
target_link_libraries(tg_write_constants PRIVATE tg_base)
add_custom_command(OUTPUT universal_constants.c COMMAND tg_write_constants universal_constants.c
                   DEPENDS tg_write_constants COMMENT "Computing the universal constants")
target_sources(tg_expansion PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/universal_constants.c")

set_source_files_properties(blend.c PROPERTIES COMPILE_OPTIONS "-ffp-contract=fast")
