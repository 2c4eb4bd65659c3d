thingap_module(validate PUBLIC tg_flow tg_advice)
