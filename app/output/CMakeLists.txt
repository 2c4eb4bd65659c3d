thingap_module(output PUBLIC tg_batch tg_paper_flows tg_tighten tg_plots)
