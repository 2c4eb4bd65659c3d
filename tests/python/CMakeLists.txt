# test_*.py use the Python package. They need an interpreter with NumPy, which the first on PATH may not be.
set(THINGAP_PYTHON "" CACHE STRING "The interpreter for the Python package's tests; by default one with NumPy")
set(python "")
foreach(candidate ${THINGAP_PYTHON} ${Python3_EXECUTABLE} /usr/bin/python3)
  execute_process(COMMAND "${candidate}" -c "import sys, importlib.util as u; sys.exit(not u.find_spec('numpy'))"
                  RESULT_VARIABLE lacks_numpy OUTPUT_QUIET ERROR_QUIET)
  if(NOT lacks_numpy)
    set(python "${candidate}")
    break()
  endif()
endforeach()
# An interpreter cannot load a library that was built with AddressSanitizer.
if(NOT python OR THINGAP_SANITIZE)
  message(STATUS "The Python package's tests are left out: they need NumPy, and no sanitizer")
  return()
endif()

list(APPEND environment "PYTHONPATH=${PROJECT_BINARY_DIR}/python:${PROJECT_SOURCE_DIR}/tests/commands" MPLBACKEND=Agg)
file(GLOB scripts CONFIGURE_DEPENDS test_*.py)
foreach(script ${scripts})
  get_filename_component(stem ${script} NAME_WE)
  string(REGEX REPLACE "^test_" "python_" name ${stem})
  add_test(NAME ${name} COMMAND "${python}" "${script}")
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 900)
endforeach()

# This one compiles everything again, so it runs only with `ctest -C Release`.
add_test(NAME python_wheel CONFIGURATIONS Release COMMAND "${python}" "${CMAKE_CURRENT_SOURCE_DIR}/wheel_install.py")
set_tests_properties(python_wheel PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 1800)
