find_program(AVR_GCC avr-gcc REQUIRED)
find_program(AVR_OBJCOPY avr-objcopy REQUIRED)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/firmware)

# Builds the calling folder into firmware/NAME.elf and .hex. The linker holds it to its limits.
function(sensord_firmware name)
  cmake_parse_arguments(chip "" "MCU;HZ;FLASH;RAM" "DEFINES" ${ARGN})
  file(GLOB_RECURSE files CONFIGURE_DEPENDS *.[ch] ${PROJECT_SOURCE_DIR}/firmware-common/*.[ch]
    ${PROJECT_SOURCE_DIR}/proto/wire/*.[ch])
  list(FILTER files EXCLUDE REGEX "/wire/loss\\.c$")
  set(sources ${files})
  list(FILTER sources INCLUDE REGEX "\\.c$")
  set(image ${PROJECT_BINARY_DIR}/firmware/${name})
  set(flags -mmcu=${chip_MCU} -std=c11 -DF_CPU=${chip_HZ}UL ${chip_DEFINES} -I${PROJECT_SOURCE_DIR}
    -I${CMAKE_CURRENT_SOURCE_DIR} -I${PROJECT_BINARY_DIR}/generated)
  set(warnings ${SENSORD_WARNINGS})
  list(REMOVE_ITEM warnings -Wno-format-truncation)

  add_custom_command(OUTPUT ${image}.elf ${image}.hex
    COMMAND ${AVR_GCC} ${flags} ${warnings} -Os -flto -ffunction-sections -Wl,--gc-sections
      -Wl,--defsym=__TEXT_REGION_LENGTH__=${chip_FLASH}
      -Wl,--defsym=__DATA_REGION_LENGTH__=${chip_RAM} ${sources} -o ${image}.elf
    COMMAND ${AVR_OBJCOPY} -O ihex -j .text -j .data ${image}.elf ${image}.hex
    DEPENDS ${files} ${PROJECT_BINARY_DIR}/generated/build.h
    COMMENT "Building the ${name}'s firmware")
  add_custom_target(firmware-${name} ALL DEPENDS ${image}.elf ${image}.hex)

  # For the linter.
  list(JOIN flags "\n" flags)
  file(WRITE ${image}-flags/compile_flags.txt "--target=avr\n-nostdlibinc\n-isystem/usr/lib/avr/include\n${flags}\n")
endfunction()
