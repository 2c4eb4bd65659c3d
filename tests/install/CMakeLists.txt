# test_*.py install thingap and use it from outside. host.c stands for another program that links libthingap.
add_executable(install_host host.c)
target_include_directories(install_host PRIVATE "${PROJECT_BINARY_DIR}/views/gmsh")
target_link_libraries(install_host PRIVATE thingap::thingap tg_options deps::petsc deps::gmsh ${CMAKE_DL_LIBS})

# The tests of clusters preload it into one rank.
add_library(local_locks MODULE local_locks.c)
set_target_properties(local_locks PROPERTIES C_VISIBILITY_PRESET default)
target_link_libraries(local_locks PRIVATE ${CMAKE_DL_LIBS})

# Here for the warnings and the linter; the tests build it against the installed copy.
add_executable(install_example "${PROJECT_SOURCE_DIR}/examples/library/flux_error.c")
target_link_libraries(install_example PRIVATE thingap::thingap tg_options)
add_executable(install_study_example "${PROJECT_SOURCE_DIR}/examples/library/rough_channel.c")
target_link_libraries(install_study_example PRIVATE thingap::thingap tg_options)

list(APPEND environment "PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/commands" "CMAKE=${CMAKE_COMMAND}"
     "CPACK=${CMAKE_CPACK_COMMAND}" "CC=${CMAKE_C_COMPILER}" "CFLAGS=${sanitizers}" "NM=${CMAKE_NM}"
     "READELF=${CMAKE_READELF}" "PKG_CONFIG=${PKG_CONFIG_EXECUTABLE}" "MPI_C_COMPILER=${MPI_C_COMPILER}"
     "CMAKE_GENERATOR=${CMAKE_GENERATOR}")
foreach(name host run configure installed package fetch_content)
  # Those that configure, install or compile it again run only with `ctest -C Release`.
  set(only CONFIGURATIONS Release)
  if(name MATCHES "^(host|run)$")
    set(only "")
  endif()
  add_test(NAME install_${name} ${only} COMMAND Python3::Interpreter "${CMAKE_CURRENT_SOURCE_DIR}/test_${name}.py")
  set_tests_properties(install_${name} PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 1800 SKIP_RETURN_CODE 77)
endforeach()
set_tests_properties(install_installed install_package PROPERTIES RESOURCE_LOCK install_manifest)
