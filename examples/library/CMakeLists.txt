cmake_minimum_required(VERSION 3.20)
project(flux_error LANGUAGES C)

find_package(thingap 1.1 REQUIRED)
add_executable(flux_error flux_error.c)
target_link_libraries(flux_error PRIVATE thingap::thingap)
add_executable(rough_channel rough_channel.c)
target_link_libraries(rough_channel PRIVATE thingap::thingap)
