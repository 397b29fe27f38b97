if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE RelWithDebInfo CACHE STRING "" FORCE)
endif()

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

set(SENSORD_WARNINGS -Wall -Wextra -Wpedantic -Wshadow -Wformat=2 -Wvla -Wundef
  -Wstrict-prototypes -Wmissing-prototypes -Wno-missing-field-initializers)
if(CMAKE_C_COMPILER_ID STREQUAL GNU)
  list(APPEND SENSORD_WARNINGS -Wno-format-truncation)
endif()
if(SENSORD_WERROR)
  list(APPEND SENSORD_WARNINGS -Werror)
endif()

# Without fused multiply-adds, every machine gets the same numbers from the same samples.
add_compile_options(${SENSORD_WARNINGS} -ffp-contract=off -fno-math-errno
  -ffile-prefix-map=${PROJECT_SOURCE_DIR}/=)
add_compile_definitions(_GNU_SOURCE)
add_link_options(LINKER:--as-needed)
include_directories(${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR}/generated)

if(SENSORD_SANITIZE)
  add_compile_options(-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
    -fno-omit-frame-pointer)
  add_link_options(-fsanitize=address,undefined)
endif()

if(SENSORD_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

if(NOT SENSORD_USB_ID MATCHES "^([0-9a-fA-F]+):([0-9a-fA-F]+)$")
  message(FATAL_ERROR "SENSORD_USB_ID must look like 1209:0001")
endif()
set(SENSORD_USB_VENDOR ${CMAKE_MATCH_1})
set(SENSORD_USB_PRODUCT ${CMAKE_MATCH_2})
configure_file(cmake/build.h.in generated/build.h)
