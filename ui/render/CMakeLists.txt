# Each VTK module costs time at every launch, so these are the fewest that do.
set(vtk_modules CommonCore CommonDataModel FiltersCore RenderingCore RenderingOpenGL2 IOOggTheora)
find_package(VTK 9.1 REQUIRED COMPONENTS ${vtk_modules} QUIET)
list(TRANSFORM vtk_modules PREPEND VTK::)

savflow_add_ui_layer(render)
target_link_libraries(savflow_render PUBLIC savflow_common PRIVATE ${vtk_modules})
vtk_module_autoinit(TARGETS savflow_render MODULES ${vtk_modules})
# VTK's OpenGL headers and Qt's do not go together.
set_source_files_properties(gl_renderer.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
