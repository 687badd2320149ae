add_executable(savflow-mesher fluid.cpp main.cpp shapes.cpp sizing.cpp)
target_link_libraries(savflow-mesher PRIVATE savflow_solver External::Gmsh)
# It starts at every edit of a drawing, so it loads no library that only the solver needs.
target_link_options(savflow-mesher PRIVATE LINKER:--as-needed)
