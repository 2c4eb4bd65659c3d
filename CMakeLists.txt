cmake_minimum_required(VERSION 3.20)
project(thingap VERSION 1.0.0 LANGUAGES C
        DESCRIPTION "True errors and error bounds of lubrication theory in a thin periodic gap")

if(NOT CMAKE_BUILD_TYPE AND CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
option(THINGAP_WERROR "Treat warnings as errors" OFF)
string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" is_top_level)
option(THINGAP_TESTS "Build the tests" ${is_top_level})

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(cmake/Dependencies.cmake)
include(cmake/Modules.cmake)

foreach(module base text geometry expansion meshes fem validate)
  if(EXISTS "${PROJECT_SOURCE_DIR}/${module}/CMakeLists.txt")
    add_subdirectory(${module})
  endif()
endforeach()

if(THINGAP_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
