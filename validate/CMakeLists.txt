# tg_validate is this folder's own sources. Each subfolder is a library that can include those before it:
# batch, reports, tighten, cli.

# thingap_part(<name> <folder> <targets>...): tg_<name>, whose include path has links to that folder's files alone.
function(thingap_part name folder)
  file(GLOB sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/${folder}/*.c")
  file(GLOB headers CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}/${folder}/*.h")
  list(FILTER sources EXCLUDE REGEX "/main\\.c$")
  set(view "${PROJECT_BINARY_DIR}/views/parts/${name}")
  file(MAKE_DIRECTORY "${view}/${folder}")
  foreach(header ${headers})
    file(CREATE_LINK "${PROJECT_SOURCE_DIR}/${header}" "${view}/${header}" SYMBOLIC)
  endforeach()
  add_library(tg_${name} STATIC ${sources})
  target_include_directories(tg_${name} PUBLIC "${view}")
  target_link_libraries(tg_${name} PUBLIC tg_options ${ARGN})
  if(NOT folder STREQUAL "validate" AND EXISTS "${PROJECT_SOURCE_DIR}/${folder}/CMakeLists.txt")
    add_subdirectory(${name})
  endif()
endfunction()

thingap_part(validate validate tg_base tg_text tg_geometry tg_expansion tg_meshes tg_fem MPI::MPI_C)
thingap_part(batch validate/batch tg_validate)
thingap_part(reports validate/reports tg_batch)
thingap_part(tighten validate/tighten tg_reports deps::nlopt)
thingap_part(cli validate/cli tg_tighten deps::petsc deps::yaml)
