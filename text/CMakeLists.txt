thingap_module(text NO_MPI PUBLIC tg_base deps::jansson PRIVATE deps::iconv deps::udunits Threads::Threads)
