add_executable(example-spot spot.c)
target_link_libraries(example-spot PRIVATE libsensord)
set_target_properties(example-spot PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/examples)
