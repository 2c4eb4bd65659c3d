thingap_module(tighten PUBLIC tg_validate deps::nlopt)
