thingap_module(paper_flows PUBLIC tg_paper tg_validate)
