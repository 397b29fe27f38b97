#pragma once

/* Puts the head board's chips on its SPI unit and its two I2C pins. */
void head_buses_connect(void);
