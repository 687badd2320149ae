find_package(Qt6 6.4 REQUIRED COMPONENTS Widgets)
add_executable(savflow main.cpp)
target_link_libraries(savflow PRIVATE savflow_window)
add_dependencies(savflow savflow-mesher)
