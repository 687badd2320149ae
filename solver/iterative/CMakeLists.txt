target_link_libraries(savflow_solver PRIVATE ${CMAKE_DL_LIBS})
# Where a program that links the installed library finds the module.
set_source_files_properties(petsc.cpp TARGET_DIRECTORY savflow_solver PROPERTIES COMPILE_DEFINITIONS
                            SAVFLOW_MODULE_DIR="${CMAKE_INSTALL_PREFIX}/lib/savflow")
