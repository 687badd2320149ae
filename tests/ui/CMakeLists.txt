add_subdirectory(views)

savflow_add_test(solver_thread_test SOURCES solver_thread_test.cpp LIBRARIES savflow_worker LABELS threads)
target_compile_options(solver_thread_test PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)  # It takes the source for a header.

find_package(Qt6 6.4 REQUIRED COMPONENTS Widgets)
add_library(savflow_pilot STATIC pilot.cpp)
target_link_libraries(savflow_pilot PUBLIC savflow_window Qt6::Test)
add_dependencies(savflow_pilot programs)
savflow_use_test_headers(savflow_pilot Widgets)

find_package(VTK REQUIRED COMPONENTS ChartsCore CommonDataModel IOXML RenderingOpenGL2 QUIET)
savflow_add_test(window_test WINDOW SOURCES window_test.cpp
  LIBRARIES savflow_pilot VTK::CommonDataModel VTK::IOXML LABELS window)
savflow_add_test(window_editing_test WINDOW SOURCES editing_test.cpp LIBRARIES savflow_pilot LABELS window)
savflow_add_test(window_files_test WINDOW SOURCES files_test.cpp LIBRARIES savflow_pilot LABELS window)
savflow_add_test(window_runs_test WINDOW SOURCES runs_test.cpp LIBRARIES savflow_pilot LABELS window)
savflow_add_test(window_jobs_test WINDOW SOURCES jobs_test.cpp LIBRARIES savflow_pilot LABELS window)
savflow_add_test(window_drawing_test WINDOW SOURCES drawing_test.cpp
  LIBRARIES savflow_pilot VTK::ChartsCore VTK::RenderingOpenGL2 LABELS window)
savflow_add_test(no_opengl_test WINDOW SOURCES no_opengl_test.cpp LIBRARIES savflow_pilot LABELS window)
set_property(TEST no_opengl_test APPEND PROPERTY ENVIRONMENT LIBGL_DRIVERS_PATH=/nowhere)
add_test(NAME old_opengl_test COMMAND xvfb-run --auto-servernum "--server-args=-screen 0 1920x1080x24" $<TARGET_FILE:no_opengl_test>)
set_tests_properties(old_opengl_test PROPERTIES ENVIRONMENT MESA_GL_VERSION_OVERRIDE=2.1 LABELS window)
add_dependencies(window_editing_test savflow-cli)
add_dependencies(window_files_test savflow)

# For scripts/bench and scripts/screenshots.
foreach(tool bench shots)
  add_executable(window-${tool} window_${tool}.cpp)
  target_link_libraries(window-${tool} PRIVATE savflow_pilot)
  savflow_use_test_headers(window-${tool} Widgets)
  set_target_properties(window-${tool} PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/tests")
endforeach()
