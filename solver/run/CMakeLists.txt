target_sources(savflow_solver PRIVATE run.cpp)
