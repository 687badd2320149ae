savflow_add_ui_layer(render CommonDataModel FiltersCore FiltersFlowPaths FiltersModeling RenderingCore RenderingOpenGL2 IOOggTheora)
target_link_libraries(savflow_render PUBLIC savflow_common PRIVATE tsl::robin_map)
# Qt's OpenGL headers and VTK's do not go together.
set_source_files_properties(render_thread.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
