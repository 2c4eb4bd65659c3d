# Finds the libraries, and gives each a target named deps::<name>. All that are missing are named in one message,
# and in missing.txt, from which `run` learns what to install.

# A conda environment without PETSc is meant for something else.
if(DEFINED ENV{CONDA_PREFIX} AND EXISTS "$ENV{CONDA_PREFIX}/include/petsc.h")
  list(PREPEND CMAKE_PREFIX_PATH "$ENV{CONDA_PREFIX}")
endif()
if(NOT "$ENV{PETSC_DIR}" STREQUAL "")
  list(PREPEND CMAKE_PREFIX_PATH "$ENV{PETSC_DIR}/$ENV{PETSC_ARCH}") # PETSc may have built its own MPI
  set(ENV{PKG_CONFIG_PATH}
      "$ENV{PETSC_DIR}/$ENV{PETSC_ARCH}/lib/pkgconfig:$ENV{PETSC_DIR}/lib/pkgconfig:$ENV{PKG_CONFIG_PATH}")
endif()

set(missing "")

# thingap_find(<name> <header> <library names>...). Some clusters' modules set only the compiler's variables.
function(thingap_find name header)
  find_path(${name}_INCLUDE_DIR ${header} HINTS ENV CPATH ENV C_INCLUDE_PATH)
  find_library(${name}_LIBRARY NAMES ${ARGN} HINTS ENV LIBRARY_PATH)
  if(${name}_INCLUDE_DIR AND ${name}_LIBRARY)
    add_library(deps::${name} INTERFACE IMPORTED)
    target_include_directories(deps::${name} INTERFACE "${${name}_INCLUDE_DIR}")
    target_link_libraries(deps::${name} INTERFACE "${${name}_LIBRARY}")
  else()
    set(missing ${missing} ${name} PARENT_SCOPE)
  endif()
endfunction()

# Debian's mpicc comes without its headers, as with mpi4py alone. FindMPI would believe it, and stop with an error.
function(thingap_skip_broken_mpi_wrapper)
  find_program(thingap_mpicc NAMES ${MPI_C_COMPILER} mpicc HINTS ${MPI_HOME} ENV MPI_HOME ENV I_MPI_ROOT
               PATH_SUFFIXES bin)
  if(thingap_mpicc)
    file(WRITE "${PROJECT_BINARY_DIR}/has_mpi.c" "#include <mpi.h>\n")
    execute_process(COMMAND "${thingap_mpicc}" -E "${PROJECT_BINARY_DIR}/has_mpi.c"
                    RESULT_VARIABLE failed OUTPUT_QUIET ERROR_VARIABLE complaint)
    if(failed AND complaint MATCHES "mpi\\.h")
      set(MPI_SKIP_COMPILER_WRAPPER ON PARENT_SCOPE)
    endif()
  endif()
  unset(thingap_mpicc CACHE)
endfunction()

find_package(PkgConfig REQUIRED)
thingap_skip_broken_mpi_wrapper()
find_package(MPI COMPONENTS C)
if(NOT MPI_C_FOUND)
  list(APPEND missing mpi)
endif()
pkg_search_module(THINGAP_PETSC IMPORTED_TARGET PETSc>=3.18 petsc>=3.18)
if(NOT THINGAP_PETSC_FOUND)
  list(APPEND missing petsc)
endif()
find_package(LAPACK QUIET)
if(NOT LAPACK_FOUND)
  list(APPEND missing lapack)
endif()

thingap_find(gmsh gmshc.h gmsh)
thingap_find(flint flint/flint.h flint)
if(NOT EXISTS "${flint_INCLUDE_DIR}/flint/arb.h")
  thingap_find(arb arb.h flint-arb arb)
endif()
thingap_find(gmp gmp.h gmp)
thingap_find(mpfr mpfr.h mpfr)
thingap_find(jansson jansson.h jansson)
thingap_find(yaml yaml.h yaml)
thingap_find(nlopt nlopt.h nlopt)
thingap_find(fftw fftw3.h fftw3)
thingap_find(fftw_threads fftw3.h fftw3_threads)

if(THINGAP_TESTS)
  thingap_find(cmocka cmocka.h cmocka)
  find_package(Python3 3.10 COMPONENTS Interpreter)
  if(NOT Python3_FOUND)
    list(APPEND missing python)
  endif()
  if(THINGAP_TESTS STREQUAL "AUTO" AND missing MATCHES "cmocka|python")
    message(STATUS "thingap's tests are left out: they need cmocka and Python 3.10")
    list(REMOVE_ITEM missing cmocka python)
  endif()
endif()

list(JOIN missing " " missing)
file(WRITE "${PROJECT_BINARY_DIR}/missing.txt" "${missing}")
if(missing)
  message(FATAL_ERROR "thingap cannot find: ${missing}. See ${PROJECT_SOURCE_DIR}/docs/installing.md.")
endif()

add_library(deps::petsc INTERFACE IMPORTED)
target_link_libraries(deps::petsc INTERFACE PkgConfig::THINGAP_PETSC MPI::MPI_C)
add_library(deps::lapack INTERFACE IMPORTED)
target_link_libraries(deps::lapack INTERFACE LAPACK::LAPACK)
if(TARGET deps::arb)
  target_link_libraries(deps::flint INTERFACE deps::arb)
endif()
target_link_libraries(deps::flint INTERFACE deps::mpfr deps::gmp)

# The C library has iconv, but where GNU libiconv is installed, as in conda, its header may be the one included.
find_library(iconv_LIBRARY iconv HINTS ENV LIBRARY_PATH)
add_library(deps::iconv INTERFACE IMPORTED)
if(iconv_LIBRARY)
  target_link_libraries(deps::iconv INTERFACE "${iconv_LIBRARY}")
endif()
