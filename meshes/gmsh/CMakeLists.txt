thingap_module(gmsh NO_MPI PUBLIC tg_mesh PRIVATE ${CMAKE_DL_LIBS})

# Gmsh is loaded when it is first needed (model.h). gmsh_calls.h sends each of its functions there.
file(READ "${gmsh_INCLUDE_DIR}/gmshc.h" declarations)
string(REGEX MATCHALL "gmsh[A-Z][A-Za-z0-9]*\\(" calls "${declarations}")
list(REMOVE_DUPLICATES calls)
list(TRANSFORM calls REPLACE "(.+)\\(" "#define \\1 TG_GMSH_FUNCTION(\\1)")
list(JOIN calls "\n" calls)
get_filename_component(gmsh_folder "${gmsh_LIBRARY}" DIRECTORY)
file(CONFIGURE OUTPUT generated/gmsh_calls.h CONTENT "#define TG_GMSH_FOLDER \"@gmsh_folder@\"\n@calls@\n" @ONLY)
target_include_directories(tg_gmsh SYSTEM PUBLIC "${gmsh_INCLUDE_DIR}" "${CMAKE_CURRENT_BINARY_DIR}/generated")
