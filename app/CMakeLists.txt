add_subdirectory(mesher)
add_subdirectory(cli)
