foreach(name simulation steady split accuracy scalar axisymmetry combinations)
  savflow_add_test(${name}_test SOURCES ${name}_test.cpp LABELS solver)
  add_dependencies(${name}_test savflow-mesher)
endforeach()
