find_package(Qt6 6.4 REQUIRED COMPONENTS Widgets Svg)

# The window is all of ui/ above the views: document < panels < study < window.
add_library(savflow_window STATIC
  ../document/boundary_edits.cpp ../document/case_changes.cpp ../document/document.cpp ../document/mesher.cpp
  ../document/recovery.cpp ../document/session.cpp
  ../panels/boundary_form.cpp ../panels/dialogs.cpp ../panels/form.cpp ../panels/geometry_form.cpp
  ../panels/monitor_form.cpp ../panels/part.cpp ../panels/section.cpp ../panels/setup_panel.cpp ../panels/theme.cpp
  ../study/study_display.cpp ../study/study_window.cpp
  banners.cpp exports.cpp files.cpp gallery_dialog.cpp import_dialog.cpp main_window.cpp menus.cpp
  results_viewer.cpp status_line.cpp workspace.cpp)
set_target_properties(savflow_window PROPERTIES AUTOMOC ON)
target_compile_definitions(savflow_window PUBLIC QT_NO_KEYWORDS SAVFLOW_VERSION="${PROJECT_VERSION}")
target_link_libraries(savflow_window PUBLIC savflow_views savflow_worker Qt6::Widgets PRIVATE Qt6::Svg)

set(resources "${PROJECT_SOURCE_DIR}/resources")
file(GLOB resource_files CONFIGURE_DEPENDS
  "${resources}/icons/*.svg" "${resources}/help/*.html" "${resources}/gallery/*.png")
qt_add_resources(savflow_window savflow PREFIX / BASE "${resources}" FILES ${resource_files})
