thingap_module(flow PUBLIC tg_solve)
