find_package(VTK 9.1 REQUIRED COMPONENTS CommonMath QUIET)  # For its FFT

savflow_add_ui_layer(charts)
target_link_libraries(savflow_charts PUBLIC savflow_common PRIVATE VTK::CommonMath)
