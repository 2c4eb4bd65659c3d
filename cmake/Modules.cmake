# Each source folder is a static library that can include only its own headers and those of the modules it
# links: its include path holds links to those headers, never the root of the tree.

add_library(tg_options INTERFACE)
target_include_directories(tg_options INTERFACE "${PROJECT_SOURCE_DIR}/include")
target_compile_definitions(tg_options INTERFACE _XOPEN_SOURCE=700)
target_compile_options(tg_options INTERFACE -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
                       -Wstrict-prototypes -Wmissing-prototypes -Wvla -fno-math-errno
                       $<$<BOOL:${THINGAP_WERROR}>:-Werror>)
target_link_libraries(tg_options INTERFACE m)

# With AVX, GCC 12 drops the stack's alignment in a function that makes no call, and crashes on its local arrays: at
# `column` in AddChild, of fem/solvers/fronts.c. The protector gives every function with such an array a call.
target_compile_options(tg_options INTERFACE $<$<C_COMPILER_ID:GNU>:-fstack-protector-strong>)

# A project that fetches this one and names no build type would otherwise get a solver without optimisation.
target_compile_options(tg_options INTERFACE $<$<CONFIG:>:-O2>)

set(sanitizers "")
if(THINGAP_SANITIZE)
  set(sanitizers -fsanitize=address,undefined)
  # The generator of the constants would take a minute; the tests run the same code.
  set(is_generator "$<STREQUAL:$<TARGET_PROPERTY:NAME>,tg_write_constants>")
  target_compile_options(tg_options INTERFACE $<$<NOT:${is_generator}>:${sanitizers}>
                         -fno-sanitize-recover=undefined -fno-omit-frame-pointer -g)
  target_link_options(tg_options INTERFACE ${sanitizers})
endif()

# thingap_module(<name> [NO_MPI] [PUBLIC <targets>...] [PRIVATE <targets>...]): tg_<name>, from this folder's *.c.
function(thingap_module name)
  cmake_parse_arguments(ARG "NO_MPI" "" "PUBLIC;PRIVATE" ${ARGN})
  file(GLOB sources CONFIGURE_DEPENDS "${CMAKE_CURRENT_SOURCE_DIR}/*.c")
  list(FILTER sources EXCLUDE REGEX "/main\\.c$")
  add_library(tg_${name} STATIC ${sources})
  target_link_libraries(tg_${name} PUBLIC tg_options ${ARG_PUBLIC} PRIVATE ${ARG_PRIVATE})
  if(ARG_NO_MPI)
    target_compile_definitions(tg_${name} PRIVATE THINGAP_NO_MPI)
  endif()

  set(view "${PROJECT_BINARY_DIR}/views/${name}")
  file(RELATIVE_PATH folder "${PROJECT_SOURCE_DIR}" "${CMAKE_CURRENT_SOURCE_DIR}")
  if(NOT folder MATCHES "^app/")
    set_property(GLOBAL APPEND PROPERTY THINGAP_LIBRARY_MODULES tg_${name})
  endif()
  file(GLOB headers CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}" "${CMAKE_CURRENT_SOURCE_DIR}/*.h")
  file(REMOVE_RECURSE "${view}")
  file(MAKE_DIRECTORY "${view}/${folder}")
  foreach(header ${headers})
    file(CREATE_LINK "${PROJECT_SOURCE_DIR}/${header}" "${view}/${header}" SYMBOLIC)
  endforeach()
  target_include_directories(tg_${name} PUBLIC "${view}")
endfunction()
