thingap_module(batch PUBLIC tg_study)
