add_subdirectory(mesher)
