target_link_libraries(savflow_solver PRIVATE External::Cholmod External::Metis External::OpenBlas hwy::hwy
                                             "$<BUILD_INTERFACE:Eigen3::Eigen>")
set_source_files_properties(dense_front.cpp multifrontal.cpp sweeps.cpp TARGET_DIRECTORY savflow_solver
                            PROPERTIES COMPILE_OPTIONS "${SAVFLOW_KERNEL_OPTIONS}")
