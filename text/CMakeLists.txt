thingap_module(text NO_MPI PUBLIC deps::jansson PRIVATE deps::iconv deps::udunits Threads::Threads)
target_include_directories(tg_text PUBLIC "${PROJECT_BINARY_DIR}/views/base")
