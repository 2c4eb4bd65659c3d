thingap_module(output PUBLIC tg_batch)
