add_executable(kernel_bench kernel_bench.c)
target_link_libraries(kernel_bench PRIVATE tg_fem tg_columns)
target_compile_options(kernel_bench PRIVATE -ffp-contract=fast)
set_target_properties(kernel_bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
