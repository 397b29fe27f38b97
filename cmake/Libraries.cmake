find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
find_program(PROTOC_C protoc-c REQUIRED)

# Makes the target PkgConfig::NAME for each name.
function(sensord_find_libraries)
  foreach(name IN LISTS ARGN)
    pkg_check_modules(${name} REQUIRED QUIET IMPORTED_TARGET GLOBAL ${name})
  endforeach()
endfunction()

sensord_find_libraries(cminpack freexl glib-2.0 gnutls libarchive libmicrohttpd libqrencode
 inih jansson kissfft-float libprotobuf-c libserialport libsystemd
  libusb-1.0 libzmq pangocairo sqlite3 zlib)

# Compiles a file into a target, as `const char NAME[]` with a zero after it.
function(sensord_embed target name file)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${file})
  file(READ ${file} hex HEX)
  string(REGEX REPLACE "(..)" "'\\\\x\\1'," bytes "${hex}")
  file(CONFIGURE OUTPUT ${name}.c CONTENT "const char ${name}[] = { ${bytes} 0 };\n" @ONLY)
  target_sources(${target} PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/${name}.c)
endfunction()
