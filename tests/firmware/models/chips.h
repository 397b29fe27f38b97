/*
 * The sensor chips, register by register. Each gives samples only when it is set up as its data
 * sheet asks, and fails the test for a write that the real chip would not take.
 */
#pragma once

#include <stdint.h>

#include "daemon/core/motion/quat.h"

/* What the chips feel. */
struct world {
	/* From the body to east-north-up, at a time. */
	struct quat (*attitude)(double t_s);
	struct vec3 extra_ms2;
	double temp_c;
	uint64_t random;
};

extern struct world world;

#define WORLD_FIELD_UT ((struct vec3){ 12, 18, -42 })

enum chip_type {
	L3G4200D,
	MMA8451Q,
	LIS2MDL,
	MPU6050
};

struct chip_model {
	enum chip_type type;
	bool present;
	uint8_t address, identity;
	/* Of its own oscillator. */
	double speed;

	uint8_t registers[128], pointer;
	double next_s, deaf_until_s;
	uint8_t fifo[32][6];
	int fifo_count;
	/* Its data-ready pin. */
	bool ready;
};

void world_init(void);
void chip_model_init(struct chip_model *chip, enum chip_type type);

/* As after a dip in its supply. */
void chip_model_reset(struct chip_model *chip);

void chip_model_advance(struct chip_model *chip, double t_s);
bool chip_model_answers(const struct chip_model *chip, uint8_t address, double t_s);

/* At `pointer`, which they move on. */
uint8_t chip_model_read(struct chip_model *chip);
void chip_model_write(struct chip_model *chip, uint8_t value, double t_s);
