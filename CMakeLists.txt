cmake_minimum_required(VERSION 3.25)
project(sensord VERSION 0.1.0 LANGUAGES C)

include(CTest)
include(GNUInstallDirs)

option(SENSORD_WERROR "Treat warnings as errors" OFF)
option(SENSORD_SANITIZE "Build with ASan and UBSan" OFF)
set(SENSORD_USB_ID "1209:0001" CACHE STRING "The head sensor's USB vendor and product ID")

include(cmake/Compiler.cmake)
include(cmake/Libraries.cmake)

add_subdirectory(proto)
add_subdirectory(daemon)
add_subdirectory(clients)
if(BUILD_TESTING)
  add_subdirectory(tests)
endif()
