file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(store STATIC ${sources})
target_link_libraries(store PUBLIC core PkgConfig::glib-2.0 PRIVATE PkgConfig::sqlite3 PkgConfig::zlib)
