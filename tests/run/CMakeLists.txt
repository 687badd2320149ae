savflow_add_test(simulation_test SOURCES simulation_test.cpp LABELS solver)
add_dependencies(simulation_test savflow-mesher)
