thingap_module(element PUBLIC tg_physics tg_parallel)

# The element kernel is compiled once for each instruction set and precision; kernel.c picks one at run time. Its
# options let the compiler drop products with zero, and do not let it reorder sums.
set(kernels kernel_portable.c kernel_portable_single.c kernel_avx2.c kernel_avx2_single.c kernel_avx512.c)
set_source_files_properties(${kernels} PROPERTIES COMPILE_OPTIONS "-ffp-contract=fast;-ffinite-math-only;-fno-math-errno;-fno-signed-zeros")
# Likewise sums with zero. Its blocks are sparse, so vectors would only slow them.
set_source_files_properties(element_matrix.c PROPERTIES COMPILE_OPTIONS "-fno-signed-zeros;-fno-tree-slp-vectorize")
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set_property(SOURCE kernel_avx2.c kernel_avx2_single.c APPEND PROPERTY COMPILE_OPTIONS -mavx2 -mfma)
  set_property(SOURCE kernel_avx512.c APPEND PROPERTY COMPILE_OPTIONS -mavx512dq -mfma)
endif()

# Otherwise the kernel's vectors stay in checked memory, not in registers, and the tests crawl.
if(THINGAP_SANITIZE)
  set_property(SOURCE ${kernels} APPEND PROPERTY COMPILE_OPTIONS -O3 -fno-sanitize-address-use-after-scope)
endif()
