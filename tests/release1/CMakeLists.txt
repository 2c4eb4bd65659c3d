# program.c finds release 1's header beside it, and runs on today's library.
add_executable(release1_program program.c)
target_link_libraries(release1_program PRIVATE thingap::thingap tg_options)

add_test(NAME release1 COMMAND Python3::Interpreter "${CMAKE_CURRENT_SOURCE_DIR}/test_release1.py")
list(APPEND environment "PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/commands")
set_tests_properties(release1 PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 900)
