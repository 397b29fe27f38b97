file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(sensorctl ${sources})
target_link_libraries(sensorctl PRIVATE client core draw files store table)
