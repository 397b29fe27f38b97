add_subdirectory(lib)
add_subdirectory(ctl)
add_subdirectory(examples)
