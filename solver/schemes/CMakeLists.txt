target_sources(savflow_solver PRIVATE
  projection_matrices.cpp projection_stepper.cpp sav_stepper.cpp start.cpp step_data.cpp stepper.cpp)
