target_sources(savflow_solver PRIVATE text.cpp)
