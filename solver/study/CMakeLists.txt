target_sources(savflow_solver PRIVATE comparison.cpp paper.cpp plan.cpp study.cpp study_export.cpp)
