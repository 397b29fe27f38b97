# The gateway links only this one, which knows no database.
file(GLOB sources CONFIGURE_DEPENDS phone/*.c)
add_library(phone STATIC ${sources})
target_link_libraries(phone PUBLIC core table PkgConfig::glib-2.0
  PRIVATE PkgConfig::freexl PkgConfig::libarchive)

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(files STATIC ${sources})
target_link_libraries(files PUBLIC phone store)
sensord_embed(files shipped_references references.json)
sensord_embed(files shipped_protocols protocols.json)
