target_sources(savflow_solver PRIVATE
  case_reader.cpp case_writer.cpp check_case.cpp formula.cpp key_table.cpp keys.cpp text_file.cpp
  toml_document.cpp)
target_link_libraries(savflow_solver PRIVATE External::MuParser tomlplusplus::tomlplusplus)
