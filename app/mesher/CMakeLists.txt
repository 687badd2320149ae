add_executable(savflow-mesher cad.cpp entities.cpp fluid.cpp main.cpp narrow_faces.cpp shapes.cpp sizing.cpp stl.cpp)
target_link_libraries(savflow-mesher PRIVATE savflow_solver External::Gmsh)
# It starts at every edit of a drawing, so it loads no library that only the solver needs.
target_link_options(savflow-mesher PRIVATE LINKER:--as-needed)
