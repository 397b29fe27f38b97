option(SENSORD_NANO_OPTIBOOT "The Nano has the new bootloader, which survives a watchdog reset" OFF)
set(SENSORD_NANO_PORT /dev/ttyUSB0 CACHE STRING "Where flash-wheel finds the Nano")

if(SENSORD_NANO_OPTIBOOT)
  set(baud 115200)
  set(defines -DOPTIBOOT)
else()
  set(baud 57600)
endif()

sensord_firmware(wheel MCU atmega328p HZ 16000000 FLASH 30720 RAM 1536 DEFINES ${defines})

add_custom_target(flash-wheel
  COMMAND avrdude -c arduino -p m328p -P ${SENSORD_NANO_PORT} -b ${baud} -D
    -U flash:w:${PROJECT_BINARY_DIR}/firmware/wheel.hex:i
  DEPENDS firmware-wheel USES_TERMINAL)
