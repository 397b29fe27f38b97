add_library(client_objects OBJECT client.c events.c recall.c requests.c)
target_link_libraries(client_objects PUBLIC messages PkgConfig::libzmq)

# The project's own programs link this one, and may use messages.h.
add_library(client STATIC)
target_link_libraries(client PUBLIC client_objects)

add_library(libsensord SHARED)
target_link_libraries(libsensord PRIVATE client_objects)
target_include_directories(libsensord INTERFACE .)
set_target_properties(libsensord PROPERTIES OUTPUT_NAME sensord VERSION ${PROJECT_VERSION}
  SOVERSION 0)
