thingap_module(fem PUBLIC tg_meshes deps::petsc)

# The element kernel is compiled once for each instruction set; kernel.c picks one at run time.
set_source_files_properties(kernel_portable.c PROPERTIES COMPILE_OPTIONS "-ffp-contract=fast")
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set_source_files_properties(kernel_avx2.c PROPERTIES COMPILE_OPTIONS "-ffp-contract=fast;-mavx2;-mfma")
  set_source_files_properties(kernel_avx512.c PROPERTIES COMPILE_OPTIONS "-ffp-contract=fast;-mavx512dq;-mfma")
endif()

# Otherwise the kernel's vectors stay in checked memory, not in registers, and the tests crawl.
if(THINGAP_SANITIZE)
  set_property(SOURCE kernel_portable.c kernel_avx2.c kernel_avx512.c APPEND PROPERTY COMPILE_OPTIONS -O3
               -fno-sanitize-address-use-after-scope)
endif()
