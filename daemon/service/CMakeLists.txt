file(GLOB sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/main\\.c$")
add_library(service STATIC ${sources})
target_link_libraries(service PUBLIC devices ini_file PkgConfig::libzmq PkgConfig::zlib Threads::Threads)

add_executable(sensord main.c)
target_link_libraries(sensord PRIVATE service)
