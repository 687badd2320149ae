target_sources(savflow_solver PRIVATE
  binary.cpp checkpoint.cpp csv.cpp pvd.cpp results.cpp results_writer.cpp run.cpp summary_json.cpp vtu_reader.cpp
  vtu_writer.cpp xml.cpp)
target_link_libraries(savflow_solver PRIVATE nlohmann_json::nlohmann_json pugixml::pugixml External::Nettle ZLIB::ZLIB)
