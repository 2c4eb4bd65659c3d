# Finds the libraries, and gives each a target named deps::<name>.
find_package(PkgConfig REQUIRED)
find_package(MPI REQUIRED COMPONENTS C)

if(DEFINED ENV{PETSC_DIR})
  set(ENV{PKG_CONFIG_PATH}
      "$ENV{PETSC_DIR}/$ENV{PETSC_ARCH}/lib/pkgconfig:$ENV{PETSC_DIR}/lib/pkgconfig:$ENV{PKG_CONFIG_PATH}")
endif()
pkg_search_module(PETSC REQUIRED IMPORTED_TARGET PETSc>=3.18 petsc>=3.18)
add_library(deps::petsc INTERFACE IMPORTED)
target_link_libraries(deps::petsc INTERFACE PkgConfig::PETSC MPI::MPI_C)

function(thingap_find name header)
  find_path(${name}_INCLUDE_DIR ${header} REQUIRED)
  find_library(${name}_LIBRARY NAMES ${ARGN} REQUIRED)
  add_library(deps::${name} INTERFACE IMPORTED)
  target_include_directories(deps::${name} INTERFACE "${${name}_INCLUDE_DIR}")
  target_link_libraries(deps::${name} INTERFACE "${${name}_LIBRARY}")
endfunction()

thingap_find(gmsh gmshc.h gmsh)
thingap_find(flint flint/flint.h flint)
thingap_find(gmp gmp.h gmp)
thingap_find(mpfr mpfr.h mpfr)
thingap_find(jansson jansson.h jansson)
thingap_find(yaml yaml.h yaml)
thingap_find(nlopt nlopt.h nlopt)
thingap_find(fftw fftw3.h fftw3)

if(NOT EXISTS "${flint_INCLUDE_DIR}/flint/arb.h")
  thingap_find(arb arb.h flint-arb arb)
  target_link_libraries(deps::flint INTERFACE deps::arb)
endif()
target_link_libraries(deps::flint INTERFACE deps::mpfr deps::gmp)
