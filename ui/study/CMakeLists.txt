savflow_add_ui_layer(study
  study_display.cpp study_window.cpp)
target_link_libraries(savflow_study PUBLIC savflow_charts savflow_document savflow_render)
