add_subdirectory(views)
add_subdirectory(worker)
add_subdirectory(window)
