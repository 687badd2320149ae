target_sources(savflow_solver PRIVATE encoding.cpp files.cpp memory.cpp suggestion.cpp team.cpp text.cpp)
