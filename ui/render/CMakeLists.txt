# Each VTK module costs time at every launch, so these are the fewest that do.
set(vtk_modules CommonCore CommonDataModel FiltersCore RenderingCore RenderingOpenGL2 IOOggTheora)
find_package(VTK 9.1 REQUIRED COMPONENTS ${vtk_modules} QUIET)
list(TRANSFORM vtk_modules PREPEND VTK::)

savflow_add_ui_layer(render
  annotations.cpp camera.cpp colour_range.cpp colours.cpp flat_drawing.cpp flow_lines.cpp frame_pacer.cpp
  gl_renderer.cpp mesh_figures.cpp picture.cpp render_thread.cpp scene.cpp solid_drawing.cpp video_export.cpp
  volume.cpp)
target_link_libraries(savflow_render PUBLIC savflow_common PRIVATE ${vtk_modules})
vtk_module_autoinit(TARGETS savflow_render MODULES ${vtk_modules})
