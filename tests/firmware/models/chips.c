#include "tests/firmware/models/chips.h"

#include "daemon/core/motion/smooth.h"
#include "proto/common/random.h"
#include "proto/common/sample.h"
#include "tests/support/check.h"

struct world world;

static struct quat level(double t_s)
{
	(void)t_s;
	return QUAT_IDENTITY;
}

void world_init(void)
{
	world = (struct world){ level, .temp_c = 30, .random = world.random + 1 };
}

static struct vec3 rate_dps(double t_s, double dt_s)
{
	const struct vec3 turn_rad = quat_to_turn(
		quat_mul(quat_inverse(world.attitude(t_s - dt_s)), world.attitude(t_s)));

	return vec3_add(
		vec3_add_scaled((struct vec3){ 1.5, -2, 1 }, turn_rad, 1 / dt_s / RAD_PER_DEG),
		random_vec3(&world.random, 0.05));
}

static struct vec3 force_g(double t_s)
{
	const struct vec3 up = vec3_add_scaled(VEC3_Z, world.extra_ms2, 1 / GRAVITY_MS2);

	return vec3_add(quat_unrotate(world.attitude(t_s), up), random_vec3(&world.random, 0.002));
}

static void put(uint8_t *at, double value, bool high_first, int unused_bits)
{
	const int step = 1 << unused_bits;
	const uint16_t counts =
		(uint16_t)(int16_t)(clamp(round(value), -32768.0 / step, 32768.0 / step - 1) *
	                            step);

	at[!high_first] = counts >> 8;
	at[high_first] = counts & 0xff;
}

static void put_axes(uint8_t *at, struct vec3 value, double counts_per_unit, bool high_first,
                     int unused_bits)
{
	for (int axis = 0; axis < 3; axis++)
		put(at + 2 * axis, vec3_at(value, axis) * counts_per_unit, high_first, unused_bits);
}

void chip_model_reset(struct chip_model *chip)
{
	memset(chip->registers, 0, sizeof(chip->registers));
	chip->fifo_count = 0;
	chip->ready = false;
	chip->registers[0x20] = chip->type == L3G4200D ? 0x07 : 0;
	chip->registers[0x60] = chip->type == LIS2MDL ? 0x03 : 0;
	chip->registers[0x6b] = chip->type == MPU6050 ? 0x40 : 0;
}

void chip_model_init(struct chip_model *chip, enum chip_type type)
{
	static const uint8_t addresses[] = { 0, 0x1c, 0x1e, 0x68 },
			     identities[] = { 0xd3, 0x1a, 0x40, 0x68 };

	*chip = (struct chip_model){ type, true, addresses[type], identities[type], 1 };
	chip_model_reset(chip);
}

/* 0 unless it is running. */
static double rate_hz(const struct chip_model *chip)
{
	const uint8_t *r = chip->registers;

	switch (chip->type) {
	case L3G4200D:
		return (r[0x20] & 0x0f) == 0x0f && (r[0x23] & 0x80) && (r[0x24] & 0x13) == 0x02
		               ? (chip->identity == 0xd4 ? 95 : 100) << (r[0x20] >> 6)
		               : 0;
	case MMA8451Q:
		return (r[0x2a] & 0x3b) == 0x01 && (r[0x09] & 0xc0) == 0x40 ? 800 : 0;
	case LIS2MDL:
		return (r[0x60] & 0x83) == 0x80 && (r[0x62] & 0x10)
		               ? (int[]){ 10, 20, 50, 100 }[r[0x60] >> 2 & 3]
		               : 0;
	default:
		if (r[0x6b] != 0x01 || (chip->identity != 0x68 && r[0x1d] == 0))
			return 0;
		return (r[0x1a] % 7 == 0 ? 8000.0 : 1000.0) / (1 + r[0x19]);
	}
}

static void take_sample(struct chip_model *chip, double t_s, double dt_s)
{
	uint8_t *r = chip->registers;

	if (chip->type == L3G4200D) {
		put_axes(r + 0x28, rate_dps(t_s, dt_s),
		         1000 / (double[]){ 8.75, 17.5, 70, 70 }[r[0x23] >> 4 & 3], false, 0);
		r[0x26] = (uint8_t)(int)(38 - world.temp_c);
		r[0x27] |= r[0x27] & 0x08 ? 0xff : 0x0f;
		chip->ready = r[0x22] & 0x08;
	} else if (chip->type == MMA8451Q) {
		if (chip->fifo_count == 32)
			memmove(chip->fifo, chip->fifo + 1, (size_t)--chip->fifo_count * 6);
		put_axes(chip->fifo[chip->fifo_count++], force_g(t_s), 4096 >> (r[0x0e] & 3), true,
		         2);
	} else if (chip->type == LIS2MDL) {
		put_axes(r + 0x68,
		         vec3_times(quat_unrotate(world.attitude(t_s), WORLD_FIELD_UT),
		                    (struct vec3){ -1, 1, 1 }),
		         1 / 0.15, false, 0);
		r[0x67] = 0x0f;
	} else {
		put_axes(r + 0x3b, force_g(t_s), 16384 >> (r[0x1c] >> 3 & 3), true, 0);
		put(r + 0x41,
		    chip->identity == 0x68 ? (world.temp_c - 36.53) * 340
		                           : (world.temp_c - 21) * 333.87,
		    true, 0);
		put_axes(r + 0x43, rate_dps(t_s, dt_s),
		         (double[]){ 131, 65.5, 32.8, 16.4 }[r[0x1b] >> 3 & 3], true, 0);
		chip->ready = r[0x38] & 0x01;
	}
}

void chip_model_advance(struct chip_model *chip, double t_s)
{
	const double hz = chip->present ? rate_hz(chip) * chip->speed : 0;

	/* The MPU's pin gives a short pulse; the gyro's stays up until it is read. */
	chip->ready &= chip->type != MPU6050 && chip->present;
	if (hz == 0) {
		chip->next_s = t_s + 0.002;
	} else if (t_s >= chip->next_s) {
		take_sample(chip, chip->next_s, 1 / hz);
		chip->next_s += 1 / hz;
	}
}

bool chip_model_answers(const struct chip_model *chip, uint8_t address, double t_s)
{
	return chip->present && chip->address == address && t_s >= chip->deaf_until_s;
}

uint8_t chip_model_read(struct chip_model *chip)
{
	static const uint8_t identity_registers[] = { 0x0f, 0x0d, 0x4f, 0x75 };
	const uint8_t at = chip->pointer++ & 0x7f;
	uint8_t value = at == identity_registers[chip->type] ? chip->identity : chip->registers[at];

	if (chip->type == L3G4200D && at == 0x2d) {
		chip->registers[0x27] = 0;
		chip->ready = false;
	} else if (chip->type == LIS2MDL && at == 0x6d) {
		chip->registers[0x67] = 0;
	} else if (chip->type == MMA8451Q && at <= 6) {
		value = at == 0            ? (uint8_t)chip->fifo_count
		        : chip->fifo_count ? chip->fifo[0][at - 1]
		                           : 0x80;
		if (at == 6 && chip->fifo_count)
			memmove(chip->fifo, chip->fifo + 1, (size_t)--chip->fifo_count * 6);
		chip->pointer = at == 6 ? 1 : chip->pointer;
	}
	return value;
}

void chip_model_write(struct chip_model *chip, uint8_t value, double t_s)
{
	const uint8_t at = chip->pointer++ & 0x7f;

	if ((chip->type == MMA8451Q && at == 0x2b && (value & 0x40)) ||
	    (chip->type == MPU6050 && at == 0x6b && (value & 0x80))) {
		chip_model_reset(chip);
		chip->deaf_until_s = t_s + (chip->type == MPU6050 ? 0.1 : 0.0005);
		return;
	}
	if (chip->type == MMA8451Q && (chip->registers[0x2a] & 1))
		FAIL("the MMA8451Q takes settings only in standby");
	if (chip->type == MPU6050 && chip->identity == 0x68 && at == 0x1d)
		FAIL("0x1D is another register on a true MPU6050");
	chip->registers[at] = value;
}
