thingap_module(text NO_MPI PUBLIC deps::jansson PRIVATE deps::iconv deps::udunits Threads::Threads)
