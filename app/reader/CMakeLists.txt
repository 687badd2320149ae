set(vtk_modules CommonDataModel IOExodus IOGeometry IOLegacy IOPLY IOXML cgns hdf5)
find_package(VTK REQUIRED COMPONENTS ${vtk_modules} QUIET)
list(TRANSFORM vtk_modules PREPEND VTK::)
find_package(Qt6 6.4 REQUIRED COMPONENTS Svg)
savflow_import_library(Dxflib dxflib dxflib/dl_dxf.h)
savflow_import_library(Geos geos_c geos_c.h)
savflow_import_library(Seccomp seccomp seccomp.h)

add_executable(savflow-reader cell_collector.cpp cgns.cpp dxf.cpp gaps.cpp hdf5_file.cpp main.cpp med.cpp regions.cpp svg.cpp vtk_files.cpp xdmf.cpp)
savflow_unite(savflow-reader)
target_link_libraries(savflow-reader PRIVATE savflow_solver ${vtk_modules} Qt6::Svg pugixml::pugixml
  External::Dxflib External::Geos External::Seccomp)
target_link_options(savflow-reader PRIVATE LINKER:--as-needed)
