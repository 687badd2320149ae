# Built here too, so that the linters see it.
add_subdirectory("${PROJECT_SOURCE_DIR}/docs/example" example)
set_target_properties(step-case PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/tests")
if(NOT SAVFLOW_SANITIZE)
  add_test(NAME package_test COMMAND bash "${CMAKE_CURRENT_SOURCE_DIR}/package_test.sh" "${PROJECT_BINARY_DIR}")
endif()
