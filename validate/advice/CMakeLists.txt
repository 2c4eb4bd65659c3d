thingap_module(advice PUBLIC tg_solve tg_profile)
