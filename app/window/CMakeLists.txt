find_package(Qt6 6.4 REQUIRED COMPONENTS Widgets)
add_executable(savflow main.cpp)
target_link_libraries(savflow PRIVATE savflow_window savflow_stop_signals)
add_dependencies(savflow savflow-mesher)
