target_sources(savflow_solver PRIVATE
  build_mesh.cpp child_process.cpp drawing.cpp finish_mesh.cpp fluid_cells.cpp grid.cpp
  input_file.cpp inspect.cpp mesh_file.cpp
  locator.cpp measures.cpp mesher.cpp outline.cpp patches.cpp raw_mesh.cpp simplex.cpp solid_file.cpp
  formats/airfoil.cpp formats/fluent.cpp formats/gmsh.cpp formats/labelled.cpp formats/scanner.cpp
  formats/stl.cpp formats/unv.cpp formats/vtk.cpp)
