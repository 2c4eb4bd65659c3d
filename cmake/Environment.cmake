# Records the variables that decide which compiler and libraries are found. CMake keeps what it first found, so
# `run` starts afresh when one of them has changed. This comes before project(), which sets CC.
foreach(name CC CONDA_PREFIX PETSC_DIR PETSC_ARCH LOADEDMODULES CMAKE_PREFIX_PATH PKG_CONFIG_PATH)
  if(NOT DEFINED CACHE{THINGAP_ENV_${name}})
    set(THINGAP_ENV_${name} "$ENV{${name}}" CACHE INTERNAL "${name} when this folder was first configured")
  endif()
endforeach()
