find_package(VTK 9.1 REQUIRED COMPONENTS CommonMath QUIET)  # For its FFT

savflow_add_ui_layer(charts
  chart.cpp chart_panel.cpp mode_chooser.cpp plot.cpp plot_painter.cpp readout.cpp run_plots.cpp
  snapshot_store.cpp timeline.cpp)
target_link_libraries(savflow_charts PUBLIC savflow_common PRIVATE VTK::CommonMath)
