savflow_add_ui_layer(editing
  boundary_edits.cpp case_changes.cpp shape_edits.cpp shape_moves.cpp)
target_link_libraries(savflow_editing PUBLIC savflow_common)
