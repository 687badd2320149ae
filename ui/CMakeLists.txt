find_package(Qt6 6.4 REQUIRED COMPONENTS Widgets Svg)

# Every source in a layer's folder is part of its library.
function(savflow_add_ui_layer name)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  add_library(savflow_${name} STATIC ${sources})
  set_target_properties(savflow_${name} PROPERTIES AUTOMOC ON)
  savflow_unite(savflow_${name})
  if(name STREQUAL "common")
    target_precompile_headers(savflow_common PRIVATE ${SAVFLOW_STANDARD_HEADERS} ${SAVFLOW_WIDGET_HEADERS})
  else()
    target_precompile_headers(savflow_${name} REUSE_FROM savflow_common)
  endif()
endfunction()

# Layers, lowest first. Each includes only those before it.
foreach(layer worker common editing document charts render views panels results study window)
  add_subdirectory(${layer})
endforeach()
