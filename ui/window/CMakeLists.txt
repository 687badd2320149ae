savflow_add_ui_layer(window
  banners.cpp dialogs.cpp exports.cpp files.cpp gallery_dialog.cpp import_dialog.cpp main_window.cpp menus.cpp
  results_viewer.cpp status_line.cpp workspace.cpp)
target_link_libraries(savflow_window PUBLIC savflow_panels savflow_study savflow_views)
target_compile_definitions(savflow_window PUBLIC SAVFLOW_VERSION="${PROJECT_VERSION}")

set(resources "${PROJECT_SOURCE_DIR}/resources")
file(GLOB pages CONFIGURE_DEPENDS "${resources}/help/*.html" "${resources}/gallery/*.png")
qt_add_resources(savflow_window pages PREFIX / BASE "${resources}" FILES ${pages})
