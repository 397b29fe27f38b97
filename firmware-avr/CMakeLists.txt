# The DFU bootloader takes the last 4 KiB of flash, and the stack the last 256 bytes of RAM.
sensord_firmware(head MCU atmega32u2 HZ 8000000 FLASH 28672 RAM 768)

add_custom_target(flash-head
  COMMAND dfu-programmer atmega32u2 erase
  COMMAND dfu-programmer atmega32u2 flash ${PROJECT_BINARY_DIR}/firmware/head.hex
  COMMAND dfu-programmer atmega32u2 start
  DEPENDS firmware-head USES_TERMINAL)
