target_sources(savflow_solver PRIVATE
  airfoil_section.cpp build_mesh.cpp child_process.cpp closed_surface.cpp domain_sides.cpp drawing.cpp finish_mesh.cpp
  fluid_cells.cpp grid.cpp input_file.cpp inspect.cpp locator.cpp measures.cpp mesh_file.cpp mesher.cpp outline.cpp
  patches.cpp polyline.cpp raw_mesh.cpp simplex.cpp simplex_cells.cpp solid_file.cpp starting_case.cpp
  formats/airfoil.cpp formats/cad_units.cpp formats/fluent.cpp formats/gmsh.cpp formats/gmsh_writer.cpp
  formats/medit_freefem.cpp formats/scanner.cpp formats/stl.cpp formats/su2.cpp formats/unv.cpp formats/vtk.cpp
  formats/vtk_cells.cpp)
