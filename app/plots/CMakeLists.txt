thingap_module(plots NO_MPI PUBLIC tg_text tg_paper)

# Of the rest of the library it sees the public header alone.
target_link_libraries(tg_plots INTERFACE $<LINK_ONLY:tg_api>)
