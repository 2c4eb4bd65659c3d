thingap_module(cli PUBLIC tg_batch tg_reports tg_table deps::yaml)

# The list of commands is the list of files command_<name>.c.
file(GLOB commands CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" command_*.c)
set(declarations "")
set(addresses "")
foreach(command ${commands})
  get_filename_component(stem ${command} NAME_WE)
  string(APPEND declarations "extern const TgCommand tg_${stem};\n")
  string(APPEND addresses "&tg_${stem}, ")
endforeach()
file(CONFIGURE OUTPUT commands.c CONTENT [[
#include "app/cli/run.h"

@declarations@
const TgCommand *const tg_commands[] = {@addresses@NULL};
]] @ONLY)

add_executable(thingap main.c "${CMAKE_CURRENT_BINARY_DIR}/commands.c")
target_link_libraries(thingap PRIVATE tg_cli)
set_target_properties(thingap PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
