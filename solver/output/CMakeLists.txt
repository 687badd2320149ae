target_sources(savflow_solver PRIVATE
  binary.cpp checkpoint.cpp csv.cpp results.cpp results_writer.cpp run.cpp summary_json.cpp vtu_reader.cpp
  vtu_writer.cpp)
target_link_libraries(savflow_solver PRIVATE nlohmann_json::nlohmann_json ZLIB::ZLIB)
