find_package(Qt6 6.4 REQUIRED COMPONENTS Widgets Svg)

function(savflow_add_ui_layer name)
  add_library(savflow_${name} STATIC ${ARGN})
  set_target_properties(savflow_${name} PROPERTIES AUTOMOC ON)
endfunction()

# Layers, lowest first. Each includes only those before it.
foreach(layer worker common editing document charts render views panels study window)
  add_subdirectory(${layer})
endforeach()
