# fuzz_<name>.c is a libFuzzer target, and seeds/<name>/ holds valid inputs to start from.
#
# By default each is linked to mutate.c, and ctest runs it on a fixed sequence of mutations. For a real campaign:
#   CC=clang cmake -S . -B build-fuzz -DTHINGAP_FUZZ=ON && cmake --build build-fuzz --target fuzz_formula
#   mkdir corpus && build-fuzz/tests/fuzz/fuzz_formula -max_total_time=600 corpus tests/fuzz/seeds/formula
option(THINGAP_FUZZ "Build the fuzz targets with libFuzzer and sanitizers (needs clang)" OFF)
if(THINGAP_FUZZ)
  target_compile_options(tg_options INTERFACE -g -fsanitize=fuzzer-no-link,address,undefined
                         -fno-sanitize-recover=undefined)
  target_link_options(tg_options INTERFACE -fsanitize=address,undefined)
endif()

# Mutations that take a second or two. A target with a different cost sets runs_<name>.
set(runs_formula 3000)
set(runs_mesh 500)
set(runs_map 2000)
set(runs_sheet 1000)

file(GLOB sources CONFIGURE_DEPENDS fuzz_*.c)
foreach(source ${sources})
  get_filename_component(name ${source} NAME_WE)
  string(REGEX REPLACE "^fuzz_" "" stem ${name})
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE tg_map deps::zip tg_meshes tg_batch)
  if(stem MATCHES "^(options|figure_style)$")
    target_link_libraries(${name} PRIVATE tg_cli)
  endif()
  if(THINGAP_FUZZ)
    target_link_options(${name} PRIVATE -fsanitize=fuzzer)
  else()
    target_sources(${name} PRIVATE mutate.c)
  endif()
  if(NOT DEFINED runs_${stem})
    set(runs_${stem} 5000)
  endif()
  file(GLOB seeds CONFIGURE_DEPENDS seeds/${stem}/*)
  add_test(NAME ${name} COMMAND ${name} -runs=${runs_${stem}} ${seeds})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 900 DISABLED ${THINGAP_FUZZ})
endforeach()
