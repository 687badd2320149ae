find_package(CLI11 REQUIRED)
add_executable(savflow-cli console.cpp info_command.cpp main.cpp run_command.cpp study_command.cpp)
target_link_libraries(savflow-cli PRIVATE savflow_solver CLI11::CLI11 nlohmann_json::nlohmann_json)
set_source_files_properties(main.cpp PROPERTIES COMPILE_DEFINITIONS SAVFLOW_VERSION="${PROJECT_VERSION}")
