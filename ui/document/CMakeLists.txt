savflow_add_ui_layer(document
  document.cpp mesher.cpp recovery.cpp session.cpp)
target_link_libraries(savflow_document PUBLIC savflow_editing savflow_worker)
