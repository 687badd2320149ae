target_sources(savflow_solver PRIVATE
  boundary_values.cpp cell_kernel.cpp cell_pass.cpp conditions.cpp constraints.cpp discretisation.cpp elimination_order.cpp
  facets.cpp flow_scales.cpp force_gauge.cpp inflow_profile.cpp lift.cpp loads.cpp memory_check.cpp open_boundary.cpp operators.cpp periodic.cpp space.cpp
  step_system.cpp)
set_source_files_properties(cell_kernel.cpp operators.cpp TARGET_DIRECTORY savflow_solver
                            PROPERTIES COMPILE_OPTIONS "${SAVFLOW_KERNEL_OPTIONS}")
