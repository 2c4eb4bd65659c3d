cmake_minimum_required(VERSION 3.20)
include(cmake/Environment.cmake)
project(thingap VERSION 1.2.0 LANGUAGES C
        DESCRIPTION "True errors and error bounds of lubrication theory in a thin periodic gap")

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" is_top_level)
set(tests_by_default OFF)
if(is_top_level)
  set(tests_by_default AUTO)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  endif()
endif()
option(THINGAP_WERROR "Treat warnings as errors" OFF)
option(THINGAP_SANITIZE "Build with AddressSanitizer and UBSan" OFF)
set(THINGAP_TESTS ${tests_by_default} CACHE STRING "Build the tests: ON, OFF, or AUTO if cmocka and Python are found")

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# What is installed finds the libraries that it was built with, with no module loaded and no environment active.
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)

include(cmake/Dependencies.cmake)
include(cmake/Modules.cmake)

file(GLOB modules CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}" text/*/CMakeLists.txt geometry/*/CMakeLists.txt validate/*/CMakeLists.txt
     study/*/CMakeLists.txt app/*/CMakeLists.txt)
list(TRANSFORM modules REPLACE "/CMakeLists.txt" "")
foreach(module base text base/parallel geometry expansion ritz meshes fem surface study ${modules})
  add_subdirectory(${module})
endforeach()

include(cmake/Library.cmake)
include(cmake/Python.cmake)
include(cmake/Install.cmake)

if(is_top_level)
  add_subdirectory(bench)
  include(cmake/Package.cmake)
endif()
if(THINGAP_TESTS AND TARGET deps::cmocka AND Python3_FOUND)
  enable_testing()
  add_subdirectory(tests)
endif()
