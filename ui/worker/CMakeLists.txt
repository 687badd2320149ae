# Plain C++ threads, so that ThreadSanitizer sees every hand-over.
add_library(savflow_worker STATIC solver_thread.cpp)
target_link_libraries(savflow_worker PUBLIC savflow_solver)
