thingap_module(base NO_MPI PUBLIC tg_text)
target_compile_definitions(tg_base PRIVATE THINGAP_VERSION="${PROJECT_VERSION}")
