savflow_add_test(output_formats_test SOURCES formats_test.cpp)
savflow_add_test(recording_test SOURCES recording_test.cpp)
savflow_add_test(released_test SOURCES released_test.cpp)
if(SAVFLOW_WINDOW)
  find_package(VTK 9.1 REQUIRED COMPONENTS CommonCore CommonDataModel IOXML QUIET)
  savflow_add_test(vtk_reads_test SOURCES vtk_reads_test.cpp
    LIBRARIES VTK::CommonCore VTK::CommonDataModel VTK::IOXML)
endif()
