target_sources(savflow_solver PRIVATE memory.cpp team.cpp text.cpp)
