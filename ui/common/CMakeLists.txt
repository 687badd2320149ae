savflow_add_ui_layer(common)
target_link_libraries(savflow_common PUBLIC savflow_solver Qt6::Widgets Qt6::Svg)
target_compile_definitions(savflow_common PUBLIC QT_NO_KEYWORDS)

set(resources "${PROJECT_SOURCE_DIR}/resources")
file(GLOB icons CONFIGURE_DEPENDS "${resources}/icons/*.svg")
qt_add_resources(savflow_common icons PREFIX / BASE "${resources}" FILES ${icons})
