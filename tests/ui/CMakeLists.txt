add_subdirectory(views)

savflow_add_test(solver-thread-test SOURCES solver_thread_test.cpp LIBRARIES savflow_worker LABELS threads)

find_package(Qt6 6.4 REQUIRED COMPONENTS Widgets)
add_library(savflow_pilot STATIC pilot.cpp)
target_link_libraries(savflow_pilot PUBLIC savflow_window Qt6::Test)
add_dependencies(savflow_pilot savflow-mesher)

find_package(VTK REQUIRED COMPONENTS CommonDataModel IOXML QUIET)
savflow_add_test(window-test WINDOW SOURCES window_test.cpp
  LIBRARIES savflow_pilot VTK::CommonDataModel VTK::IOXML LABELS window)
savflow_add_test(window-editing-test WINDOW SOURCES editing_test.cpp LIBRARIES savflow_pilot LABELS window)
savflow_add_test(window-files-test WINDOW SOURCES files_test.cpp LIBRARIES savflow_pilot LABELS window)
add_dependencies(window-editing-test savflow-cli)
add_dependencies(window-files-test savflow)

# For scripts/bench and scripts/screenshots.
foreach(tool bench shots)
  add_executable(window-${tool} window_${tool}.cpp)
  target_link_libraries(window-${tool} PRIVATE savflow_pilot)
  set_target_properties(window-${tool} PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/tests")
endforeach()
