thingap_module(tighten PUBLIC tg_flow deps::nlopt)
