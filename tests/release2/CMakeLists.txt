add_test(NAME release2 COMMAND Python3::Interpreter "${CMAKE_CURRENT_SOURCE_DIR}/test_release2.py")
list(APPEND environment "PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/commands")
set_tests_properties(release2 PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 900)
