add_library(savflow_solver STATIC)
add_library(savflow::solver ALIAS savflow_solver)
target_include_directories(savflow_solver PUBLIC "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>")
target_compile_features(savflow_solver PUBLIC cxx_std_20)
target_link_libraries(savflow_solver PUBLIC Threads::Threads)
# In position-independent code GCC would otherwise not inline one function of a file into another.
target_compile_options(savflow_solver PRIVATE -fno-semantic-interposition)

# Layers, lowest first. Each includes only those before it.
foreach(layer base case mesh linalg fem schemes run output study cluster)
  add_subdirectory(${layer})
endforeach()
