thingap_module(paper PUBLIC tg_validate)
