file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(sensord-record ${sources})
target_link_libraries(sensord-record PRIVATE client files ini_file logging)
