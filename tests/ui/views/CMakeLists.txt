foreach(name charts drawing seeing)
  savflow_add_test(test_views_${name} WINDOW SOURCES test_${name}.cpp LIBRARIES savflow_views)
endforeach()
add_dependencies(test_views_drawing savflow-mesher)
