find_package(PkgConfig REQUIRED)
pkg_check_modules(Exact REQUIRED IMPORTED_TARGET gmp mpfr)
find_path(CGAL_INCLUDE_DIR CGAL/version.h REQUIRED)

add_executable(savflow-mesher cad.cpp entities.cpp exact_surfaces.cpp fluid.cpp given_surface.cpp main.cpp narrow_faces.cpp narrows.cpp
  remesher.cpp script.cpp shapes.cpp sizing.cpp skin.cpp stitched_surface.cpp surface.cpp surface_file.cpp)
savflow_unite(savflow-mesher)
target_link_libraries(savflow-mesher PRIVATE savflow_solver External::Gmsh PkgConfig::Exact)
# CGAL's interval arithmetic changes the rounding mode. More optimisation would only double its compile time.
set_source_files_properties(exact_surfaces.cpp PROPERTIES COMPILE_OPTIONS "-frounding-math;-O1")
target_include_directories(savflow-mesher SYSTEM PRIVATE "${CGAL_INCLUDE_DIR}")
# It starts at every edit of a drawing, so it loads no library that only the solver needs.
target_link_options(savflow-mesher PRIVATE LINKER:--as-needed)
