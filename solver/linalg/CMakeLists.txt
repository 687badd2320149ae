target_sources(savflow_solver PRIVATE
  cholmod_solver.cpp definite_solver.cpp dense_front.cpp instruction_sets.cpp krylov.cpp linear_solver.cpp multifrontal.cpp nested_dissection.cpp
  panel_solver.cpp sparse_matrix.cpp supernodes.cpp sweeps.cpp)
target_link_libraries(savflow_solver PRIVATE External::Cholmod External::Metis External::OpenBlas hwy::hwy
                                             "$<BUILD_INTERFACE:Eigen3::Eigen>")
set_source_files_properties(dense_front.cpp multifrontal.cpp sweeps.cpp TARGET_DIRECTORY savflow_solver
                            PROPERTIES COMPILE_OPTIONS "${SAVFLOW_KERNEL_OPTIONS}")
