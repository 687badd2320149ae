target_sources(savflow_solver PRIVATE simplex.cpp)
