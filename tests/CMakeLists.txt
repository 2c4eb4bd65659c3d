# tests/<module>/test_*.c are cmocka programs linked to that module and to the folder's other sources.
# tests/commands/test_*.py run the program as a user does.

# Open MPI refuses root, and more ranks than cores, unless told.
set(environment
    OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
    OMPI_MCA_hwloc_base_binding_policy=none OMPI_MCA_mpi_yield_when_idle=1
    PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe PRTE_MCA_hwloc_default_binding_policy=none
    OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1
    PYTHONDONTWRITEBYTECODE=1 "THINGAP=${PROJECT_BINARY_DIR}/thingap" "THINGAP_SOURCE=${PROJECT_SOURCE_DIR}"
    "THINGAP_BUILD=${PROJECT_BINARY_DIR}" "MPIEXEC=${MPIEXEC_EXECUTABLE}")

add_library(tg_leaks OBJECT sanitize/gmsh_leaks.c sanitize/mpi_leaks.c)
set_target_properties(tg_leaks PROPERTIES C_VISIBILITY_PRESET default)
target_link_libraries(tg_leaks PRIVATE MPI::MPI_C)
if(THINGAP_SANITIZE)
  target_link_libraries(tg_options INTERFACE tg_leaks $<TARGET_OBJECTS:tg_leaks>)
  target_link_options(tg_options INTERFACE LINKER:--wrap=dlopen)
  # The exit status of a finding is one that no test expects. On some runs GCC 12 guesses the bounds of a
  # library's thread-local block wrongly, and the leak checker then crashes; so it is told not to guess.
  list(APPEND environment ASAN_OPTIONS=exitcode=99:allocator_may_return_null=1:intercept_tls_get_addr=0
       UBSAN_OPTIONS=exitcode=99:print_stacktrace=1
       "LSAN_OPTIONS=print_suppressions=0:suppressions='${CMAKE_CURRENT_SOURCE_DIR}/sanitize/leaks.supp'")
endif()

# The folders whose tests need more than the module of their own name.
set(modules_fem tg_fem tg_meshes)
set(modules_paper tg_paper tg_solve)
set(modules_surface tg_surface tg_ritz) # two methods that cannot see each other
set(modules_validate tg_flow tg_advice)

file(GLOB programs CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" */test_*.c)
foreach(source ${programs})
  get_filename_component(module ${source} DIRECTORY)
  get_filename_component(stem ${source} NAME_WE)
  string(REGEX REPLACE "^test_" "${module}_" name ${stem})
  file(GLOB companions CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" ${module}/*.c)
  list(FILTER companions EXCLUDE REGEX "/test_")
  if(NOT DEFINED modules_${module})
    set(modules_${module} tg_${module})
  endif()
  add_executable(${name} ${source} ${companions})
  target_include_directories(${name} PRIVATE "${CMAKE_CURRENT_SOURCE_DIR}")
  target_link_libraries(${name} PRIVATE ${modules_${module}} deps::cmocka deps::gmsh MPI::MPI_C)
  set(launcher "")
  if(stem STREQUAL test_ranks)
    set(launcher "${MPIEXEC_EXECUTABLE}" ${MPIEXEC_NUMPROC_FLAG} 3)
  endif()
  add_test(NAME ${name} COMMAND ${launcher} $<TARGET_FILE:${name}>)
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 900)
endforeach()

file(GLOB scripts CONFIGURE_DEPENDS commands/test_*.py)
foreach(script ${scripts})
  get_filename_component(stem ${script} NAME_WE)
  string(REGEX REPLACE "^test_" "commands_" name ${stem})
  add_test(NAME ${name} COMMAND Python3::Interpreter "${script}")
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 900 SKIP_RETURN_CODE 77)
endforeach()

add_subdirectory(fuzz)
add_subdirectory(install)
add_subdirectory(python)
add_subdirectory(release1)
add_subdirectory(release2)
