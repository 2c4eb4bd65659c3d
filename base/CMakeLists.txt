thingap_module(base NO_MPI)
target_compile_definitions(tg_base PRIVATE THINGAP_VERSION="${PROJECT_VERSION}")
