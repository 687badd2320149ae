foreach(name charts drawing_tools field_views)
  savflow_add_test(${name}_test WINDOW SOURCES ${name}_test.cpp LIBRARIES savflow_charts savflow_views LABELS window)
endforeach()
add_dependencies(drawing_tools_test savflow-mesher)
