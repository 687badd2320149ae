add_library(savflow_stop_signals OBJECT common/stop_signals.cpp)
target_link_libraries(savflow_stop_signals PUBLIC savflow_solver)

add_subdirectory(mesher)
add_subdirectory(cli)
if(SAVFLOW_WINDOW)
  add_subdirectory(window)
endif()
