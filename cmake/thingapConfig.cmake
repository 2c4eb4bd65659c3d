# find_package(thingap) gives the library thingap::thingap, and the executable thingap::program.
include(CMakeFindDependencyMacro)
if(NOT CMAKE_C_COMPILER_LOADED)
  enable_language(C) # FindMPI needs it
endif()
find_dependency(MPI COMPONENTS C)

# The prefix is worked out from the path, which may have come through the link from /lib to /usr/lib.
get_filename_component(_thingap_folder "${CMAKE_CURRENT_LIST_DIR}" REALPATH)
include("${_thingap_folder}/thingapTargets.cmake")
unset(_thingap_folder)
