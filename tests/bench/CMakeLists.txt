add_executable(step-bench step_bench.cpp)
set_target_properties(step-bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/tests")
target_link_libraries(step-bench PRIVATE savflow_solver)
add_dependencies(step-bench savflow-mesher)
