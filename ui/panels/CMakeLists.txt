savflow_add_ui_layer(panels
  boundary_form.cpp case_part.cpp form.cpp geometry_form.cpp monitor_form.cpp section.cpp setup_panel.cpp)
target_link_libraries(savflow_panels PUBLIC savflow_document)
