file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(draw STATIC ${sources})
target_link_libraries(draw PUBLIC files PkgConfig::pangocairo PRIVATE PkgConfig::libqrencode)
