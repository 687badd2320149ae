target_link_libraries(savflow_solver PRIVATE nlohmann_json::nlohmann_json pugixml::pugixml External::Nettle ZLIB::ZLIB)
