find_package(Qt6 6.4 REQUIRED COMPONENTS Widgets)
# Each VTK module costs time at every launch, so these are the fewest that do.
set(vtk_modules CommonCore CommonDataModel CommonMath FiltersCore RenderingCore RenderingOpenGL2 IOOggTheora)
find_package(VTK 9.1 REQUIRED COMPONENTS ${vtk_modules} QUIET)
list(TRANSFORM vtk_modules PREPEND VTK::)

add_library(savflow_views STATIC
  annotations.cpp camera.cpp canvas.cpp case_edits.cpp colour_range.cpp editor.cpp editor_gestures.cpp
  flat_drawing.cpp flow_lines.cpp frame_pacer.cpp gl_renderer.cpp glyphs.cpp mesh_figures.cpp new_shapes.cpp
  overlay.cpp picture.cpp render_thread.cpp scene.cpp shape_handles.cpp solid_drawing.cpp stage.cpp style.cpp
  video_export.cpp view_area.cpp view_pane.cpp view_strip.cpp volume.cpp
  ../charts/chart.cpp ../charts/chart_panel.cpp ../charts/plot.cpp ../charts/plot_painter.cpp
  ../charts/run_plots.cpp ../charts/snapshot_store.cpp ../charts/timeline.cpp)
set_target_properties(savflow_views PROPERTIES AUTOMOC ON)
target_compile_definitions(savflow_views PRIVATE QT_NO_KEYWORDS)
target_link_libraries(savflow_views PUBLIC savflow_solver Qt6::Widgets PRIVATE ${vtk_modules})
vtk_module_autoinit(TARGETS savflow_views MODULES ${vtk_modules})
