thingap_module(api PUBLIC tg_problem tg_tighten)
