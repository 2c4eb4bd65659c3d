cmake_minimum_required(VERSION 3.20)
project(flux_error LANGUAGES C)

find_package(thingap 1.0 REQUIRED)
add_executable(flux_error flux_error.c)
target_link_libraries(flux_error PRIVATE thingap::thingap)
