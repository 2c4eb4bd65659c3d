thingap_module(output PUBLIC tg_batch tg_paper tg_tighten)
