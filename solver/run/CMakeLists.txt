target_sources(savflow_solver PRIVATE
  checkup.cpp cost_estimate.cpp error_norms.cpp fields.cpp guard.cpp lift_periods.cpp monitors.cpp reynolds.cpp simulation.cpp
  state_arrays.cpp step_control.cpp surface_samples.cpp time_loop.cpp warm_start.cpp)
