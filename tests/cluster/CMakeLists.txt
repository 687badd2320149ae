savflow_add_test(cluster_test SOURCES cluster_test.cpp LIBRARIES savflow_cluster RANKS 1 2 4)
add_dependencies(cluster_test savflow-mesher)
