# find_package(savflow) gives the target savflow::solver. It is a static library, so its own are needed too.
include(CMakeFindDependencyMacro)
foreach(dependency Threads ZLIB hwy nlohmann_json pugixml tomlplusplus)
  find_dependency(${dependency})
endforeach()
include("${CMAKE_CURRENT_LIST_DIR}/PlainLibraries.cmake")
savflow_import_solver_libraries()
include("${CMAKE_CURRENT_LIST_DIR}/savflow-targets.cmake")
