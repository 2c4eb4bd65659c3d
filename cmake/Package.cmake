# `cpack` in the build folder makes a Debian package. dpkg-shlibdeps finds the libraries that it links.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "Thingap maintainers <maintainers@users.noreply.thingap.example>")
set(CPACK_PACKAGE_DESCRIPTION
    "Computes the lubrication series of Stokes flow to high order, bounds its error,
and measures the true error by finite elements. This package holds the program,
the C library with its header, and the manual.")
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE
    WORLD_READ WORLD_EXECUTE)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
# libopenmpi-dev has mpi.h, which thingap.h includes.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "gnuplot-nox | gnuplot, openmpi-bin, libopenmpi-dev")
# Gmsh is loaded, not linked, so dpkg-shlibdeps does not see it.
file(REAL_PATH "${gmsh_LIBRARY}" gmsh_file)
execute_process(COMMAND dpkg-query --search "${gmsh_file}" OUTPUT_VARIABLE owner ERROR_QUIET)
if(owner MATCHES "^([^:]+):")
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", ${CMAKE_MATCH_1}")
endif()
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libopenblas0, pkg-config")
include(CPack)
