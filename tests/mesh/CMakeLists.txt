savflow_add_test(geometry_test SOURCES geometry_test.cpp)
foreach(test mesh_files drawing mesher ducts surfaces flat_drawings chips misread_files other_programs)
  savflow_add_test(${test}_test SOURCES ${test}_test.cpp LIBRARIES ZLIB::ZLIB)
  add_dependencies(${test}_test savflow-mesher savflow-reader)
endforeach()
savflow_import_library(Seccomp seccomp seccomp.h)
savflow_add_test(confinement_test SOURCES confinement_test.cpp ${PROJECT_SOURCE_DIR}/app/reader/confinement.cpp
  LIBRARIES External::Seccomp)
