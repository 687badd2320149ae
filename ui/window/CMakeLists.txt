savflow_add_ui_layer(window)
target_link_libraries(savflow_window PUBLIC savflow_panels savflow_results savflow_study savflow_views)
target_compile_definitions(savflow_window PUBLIC SAVFLOW_VERSION="${PROJECT_VERSION}")

set(resources "${PROJECT_SOURCE_DIR}/resources")
file(GLOB pages CONFIGURE_DEPENDS "${resources}/help/*.html" "${resources}/gallery/*.png")
qt_add_resources(savflow_window pages PREFIX / BASE "${resources}" FILES ${pages})
