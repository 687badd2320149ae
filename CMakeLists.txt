cmake_minimum_required(VERSION 3.25)
project(savflow VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Incompressible flow by finite elements, live, by point and click")

option(SAVFLOW_WINDOW "Build the window (needs Qt 6 and VTK)" ON)
option(SAVFLOW_TESTS "Build the tests (needs Qt 6 Test)" ON)
option(SAVFLOW_WERROR "Treat compiler warnings as errors" OFF)
set(SAVFLOW_SANITIZE "" CACHE STRING "Sanitizers, as for -fsanitize=, such as address,undefined")

include(GNUInstallDirs)
include(cmake/Compiler.cmake)
include(cmake/Dependencies.cmake)

add_subdirectory(solver)
if(SAVFLOW_WINDOW)
  add_subdirectory(ui)
endif()
add_subdirectory(app)
if(SAVFLOW_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
