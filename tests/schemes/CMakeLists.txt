savflow_add_test(schemes_test SOURCES schemes_test.cpp LABELS solver)
# It replaces malloc, which the sanitizers do too.
if(NOT SAVFLOW_SANITIZE)
  savflow_add_test(allocation_test SOURCES allocation_test.cpp)
  add_dependencies(allocation_test savflow-mesher)
endif()
add_dependencies(schemes_test savflow-mesher)
