# What `cmake --install` puts in place. Nothing in it names the prefix, so the installed tree can be moved.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(manual "${PROJECT_BINARY_DIR}/thingap.1")
add_custom_command(
  OUTPUT "${manual}"
  COMMAND "${CMAKE_COMMAND}" "-DPROGRAM=$<TARGET_FILE:thingap>" "-DVERSION=${PROJECT_VERSION}" "-DOUTPUT=${manual}"
          -P "${CMAKE_CURRENT_LIST_DIR}/Manual.cmake"
  DEPENDS thingap "${CMAKE_CURRENT_LIST_DIR}/Manual.cmake" "${CMAKE_CURRENT_LIST_DIR}/thingap.1.in"
  VERBATIM)
add_custom_target(thingap_product ALL DEPENDS "${manual}")
add_dependencies(thingap_product thingap thingap_library)

install(TARGETS thingap thingap_library EXPORT thingap INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(FILES include/thingap.h TYPE INCLUDE)
install(FILES "${manual}" DESTINATION "${CMAKE_INSTALL_MANDIR}/man1")
install(DIRECTORY docs examples DESTINATION "${CMAKE_INSTALL_DATADIR}/doc/thingap")
install(FILES README.md CHANGELOG.md CITATION.cff DESTINATION "${CMAKE_INSTALL_DATADIR}/doc/thingap")

set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/thingap")
write_basic_package_version_file(thingapConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(EXPORT thingap NAMESPACE thingap:: FILE thingapTargets.cmake DESTINATION "${package_folder}")
install(FILES cmake/thingapConfig.cmake "${PROJECT_BINARY_DIR}/thingapConfigVersion.cmake"
        DESTINATION "${package_folder}")

# MPI's own pkg-config files have no common name, so its flags are written out.
function(thingap_pkg_config_flags result prefix)
  list(TRANSFORM ARGN REPLACE " " "\\\\ ")
  list(TRANSFORM ARGN PREPEND "${prefix}")
  list(JOIN ARGN " " flags)
  set(${result} "${flags}" PARENT_SCOPE)
endfunction()
thingap_pkg_config_flags(mpi_includes -I ${MPI_C_INCLUDE_DIRS})
thingap_pkg_config_flags(mpi_libraries "" ${MPI_C_LIBRARIES})
file(RELATIVE_PATH to_includes "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
configure_file(cmake/thingap.pc.in thingap.pc @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/thingap.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
