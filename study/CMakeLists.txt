# What links it sees its headers and those of text/, and nothing of the numerical modules.
thingap_module(study PUBLIC tg_text tg_paper MPI::MPI_C PRIVATE tg_parallel tg_flow tg_advice tg_tighten tg_map tg_surface deps::petsc)

# A stored case names the numerical sources that solved it, so that a run can say when it resumes another build's.
set(patterns include/*.h)
foreach(folder base geometry expansion ritz meshes fem surface validate)
  list(APPEND patterns ${folder}/*.c ${folder}/*.h)
endforeach()
list(TRANSFORM patterns PREPEND "${PROJECT_SOURCE_DIR}/")
file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${patterns})

set(digest "${CMAKE_CURRENT_BINARY_DIR}/source_digest.c")
add_custom_command(
  OUTPUT "${digest}"
  COMMAND "${CMAKE_COMMAND}" "-DSOURCES=${sources}" "-DOUTPUT=${digest}" "-DVERSION=${PROJECT_VERSION}" -P
          "${CMAKE_CURRENT_SOURCE_DIR}/SourceDigest.cmake"
  DEPENDS ${sources} SourceDigest.cmake
  VERBATIM)
add_library(tg_source_digest STATIC "${digest}")
target_link_libraries(tg_study PRIVATE tg_source_digest)
