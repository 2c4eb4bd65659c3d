add_subdirectory(physics)
add_subdirectory(element)
add_subdirectory(solvers)
thingap_module(fem PUBLIC tg_solvers)
