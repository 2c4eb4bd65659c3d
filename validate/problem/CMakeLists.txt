thingap_module(problem PUBLIC tg_validate)
