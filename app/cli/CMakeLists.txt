thingap_module(cli PUBLIC tg_batch tg_reports tg_table deps::yaml Threads::Threads)

add_executable(thingap main.c)
target_link_libraries(thingap PRIVATE tg_cli)
set_target_properties(thingap PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
