savflow_add_ui_layer(views
  canvas.cpp editor.cpp editor_gestures.cpp new_shapes.cpp overlay.cpp picking.cpp shape_handles.cpp stage.cpp
  view_area.cpp view_pane.cpp view_strip.cpp)
target_link_libraries(savflow_views PUBLIC savflow_editing savflow_render)
