file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(sensord-gateway ${sources})
# Not the store: the gateway has no way into the database.
target_link_libraries(sensord-gateway PRIVATE phone ini_file logging PkgConfig::gnutls
  PkgConfig::libmicrohttpd)
sensord_embed(sensord-gateway page_html page/index.html)
sensord_embed(sensord-gateway page_css page/page.css)
sensord_embed(sensord-gateway page_js page/page.js)
sensord_embed(sensord-gateway motion_js page/motion.js)
