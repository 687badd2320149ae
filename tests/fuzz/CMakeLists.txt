option(SAVFLOW_FUZZ "Build savflow-fuzz (needs Clang); scripts/fuzz sets this" OFF)

savflow_add_test(parsers_test SOURCES parsers_test.cpp targets.cpp LIBRARIES ZLIB::ZLIB)

# Always compiled, so that it is linted and cannot rot.
add_library(savflow_fuzz_entry OBJECT fuzzer.cpp)
target_include_directories(savflow_fuzz_entry PRIVATE "${PROJECT_SOURCE_DIR}")

if(SAVFLOW_FUZZ)
  # Only the layers that parse: the numerics take long to compile with sanitizers, and are never reached.
  get_target_property(sources savflow_solver SOURCES)
  list(FILTER sources INCLUDE REGEX "/solver/(base/text|case/|mesh/|output/|fem/conditions|run/fields)")
  list(FILTER sources EXCLUDE REGEX "/(gallery|results|results_writer|run)\\.cpp")
  add_executable(savflow-fuzz targets.cpp ${sources})
  target_include_directories(savflow-fuzz PRIVATE "${PROJECT_SOURCE_DIR}")
  target_compile_definitions(savflow-fuzz PRIVATE _GLIBCXX_ASSERTIONS)
  target_compile_options(savflow-fuzz PRIVATE -fsanitize=fuzzer-no-link -ffunction-sections)
  target_link_options(savflow-fuzz PRIVATE -fsanitize=fuzzer LINKER:--gc-sections)
  target_link_libraries(savflow-fuzz PRIVATE savflow_fuzz_entry External::MuParser tomlplusplus::tomlplusplus
                        nlohmann_json::nlohmann_json ZLIB::ZLIB)
endif()
