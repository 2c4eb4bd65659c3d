thingap_module(reports NO_MPI PUBLIC tg_plots)
