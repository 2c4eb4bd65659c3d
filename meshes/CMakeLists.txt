# tg_mesh is the mesh itself, which is all that fem/ sees. tg_meshes adds what makes one.
thingap_module(mesh NO_MPI PUBLIC tg_geometry)
add_subdirectory(gmsh)
add_subdirectory(columns)
add_subdirectory(graded)
add_library(tg_meshes INTERFACE)
target_link_libraries(tg_meshes INTERFACE tg_columns tg_graded tg_gmsh)
