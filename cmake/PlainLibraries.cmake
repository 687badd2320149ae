# Makes the target External::<name> for a library that ships no CMake files.
function(savflow_import_library name library header)
  if(TARGET External::${name})
    return()
  endif()
  find_library(${name}_LIBRARY ${library} REQUIRED)
  find_path(${name}_INCLUDE_DIR ${header} PATH_SUFFIXES suitesparse REQUIRED)
  add_library(External::${name} UNKNOWN IMPORTED)
  set_target_properties(External::${name} PROPERTIES
    IMPORTED_LOCATION "${${name}_LIBRARY}" INTERFACE_INCLUDE_DIRECTORIES "${${name}_INCLUDE_DIR}")
endfunction()

function(savflow_import_solver_libraries)
  savflow_import_library(Cholmod cholmod cholmod.h)
  savflow_import_library(Metis metis metis.h)
  savflow_import_library(OpenBlas openblas cblas.h)
  savflow_import_library(MuParser muparser muParser.h)
  savflow_import_library(Nettle nettle nettle/base64.h)
endfunction()
