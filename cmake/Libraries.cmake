find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
find_program(PROTOC_C protoc-c REQUIRED)

# Makes the target PkgConfig::NAME for each name.
function(sensord_find_libraries)
  foreach(name IN LISTS ARGN)
    pkg_check_modules(${name} REQUIRED QUIET IMPORTED_TARGET GLOBAL ${name})
  endforeach()
endfunction()

sensord_find_libraries(cminpack inih jansson libprotobuf-c libserialport libsystemd libusb-1.0
  libzmq zlib)
