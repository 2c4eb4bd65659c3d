# libthingap: every module outside app/.
get_property(library_modules GLOBAL PROPERTY THINGAP_LIBRARY_MODULES)
list(TRANSFORM library_modules REPLACE ".+" "$<TARGET_OBJECTS:\\0>" OUTPUT_VARIABLE objects)
add_library(thingap_library SHARED ${objects})
add_library(thingap::thingap ALIAS thingap_library)
add_executable(thingap::program ALIAS thingap)
set_target_properties(thingap PROPERTIES EXPORT_NAME program)
set_target_properties(thingap_library PROPERTIES OUTPUT_NAME thingap EXPORT_NAME thingap LINKER_LANGUAGE C
                      VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
target_include_directories(thingap_library INTERFACE "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>")
target_link_libraries(thingap_library PUBLIC MPI::MPI_C PRIVATE ${library_modules})
# In C++, mpi.h would otherwise ask for the library of MPI's withdrawn C++ bindings.
target_compile_definitions(thingap_library INTERFACE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)

# Hidden visibility is not enough: GCC exports a function that has a clone for each instruction set.
set(header "${PROJECT_SOURCE_DIR}/include/thingap.h")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${header}")
file(READ "${header}" declarations)
string(REGEX MATCHALL "\nTG_API [^(]*" exports "${declarations}")
list(TRANSFORM exports REPLACE ".*[ *]" "")
set(version_script "${PROJECT_BINARY_DIR}/exports.map")
file(CONFIGURE OUTPUT "${version_script}" CONTENT "{ global: @exports@; local: *; };\n" @ONLY)
set_target_properties(thingap_library PROPERTIES LINK_DEPENDS "${version_script}")
# nodelete: MPI_Finalize may call back into the library, to end a PETSc that it started.
target_link_options(thingap_library PRIVATE "LINKER:--version-script=${version_script}" LINKER:-z,nodelete)
