#include "proto/table/samples.h"

#include "proto/table/table.h"

enum {
	T,
	GX,
	GY,
	GZ,
	AX,
	AY,
	AZ,
	MX,
	MY,
	MZ,
	TEMP,
	TICKS,
	BUTTONS,
	AGE,
	SATURATED,
	TOO_FAST,
	SIMULATED,
	COLUMN_COUNT
};

/* Headings have lost their non-ASCII signs by now: "/s" was °/s, and "T" was µT. */
const struct table_unit table_time_units[] = {
	{ "s", 1 }, { "sec", 1 }, { "seconds", 1 }, { "ms", 1e-3 }, { "us", 1e-6 }, { 0 },
};
static const struct table_unit rate_units[] = {
	{ "rad/s", 1 }, { "deg/s", RAD_PER_DEG }, { "dps", RAD_PER_DEG }, { "/s", RAD_PER_DEG },
	{ 0 },
};
static const struct table_unit accel_units[] = {
	{ "m/s2", 1 },
	{ "m/s", 1 },
	{ "g", GRAVITY_MS2 },
	{ 0 },
};
static const struct table_unit field_units[] = {
	{ "uT", 1 }, { "T", 1 }, { "nT", 1e-3 }, { "gauss", 100 }, { 0 },
};

static const struct table_column columns[COLUMN_COUNT] = {
	[T] = { "t", true, table_time_units },      [GX] = { "gx", true, rate_units },
	[GY] = { "gy", true, rate_units },          [GZ] = { "gz", true, rate_units },
	[AX] = { "ax", true, accel_units },         [AY] = { "ay", true, accel_units },
	[AZ] = { "az", true, accel_units },         [MX] = { "mx", false, field_units },
	[MY] = { "my", false, field_units },        [MZ] = { "mz", false, field_units },
	[TEMP] = { "temp_c", false, NULL },         [TICKS] = { "ticks", false, NULL },
	[BUTTONS] = { "buttons", false, NULL },     [AGE] = { "accel_age_s", false, NULL },
	[SATURATED] = { "saturated", false, NULL }, [TOO_FAST] = { "too_fast", false, NULL },
	[SIMULATED] = { "simulated", false, NULL },
};

bool sample_table_open(struct sample_table *samples, const char *path, struct problem *problem)
{
	struct table *table = table_open(path, columns, COLUMN_COUNT, problem);

	*samples = (struct sample_table){ .table = table, .path = path };
	if (!table)
		return problem_within(problem, path);
	samples->has_mag = table_has(table, MX) && table_has(table, MY) && table_has(table, MZ);
	samples->has_temp = table_has(table, TEMP);
	samples->has_ticks = table_has(table, TICKS);
	return true;
}

void sample_table_close(struct sample_table *samples)
{
	table_close(&samples->table);
}

int sample_table_next(struct sample_table *samples, struct sample *sample, struct problem *problem)
{
	double v[COLUMN_COUNT];
	const int got = table_row(samples->table, v, problem);

	if (got < 0)
		problem_within(problem, samples->path);
	if (got <= 0)
		return got;
	*sample = (struct sample){
		.t_s = v[T],
		.gyro_rads = { v[GX], v[GY], v[GZ] },
		.accel_ms2 = { v[AX], v[AY], v[AZ] },
		.mag_ut = { v[MX], v[MY], v[MZ] },
		.temp_c = v[TEMP],
		.ticks = v[TICKS],
		.buttons = v[BUTTONS] >= 0 && v[BUTTONS] <= UINT32_MAX ? (uint32_t)v[BUTTONS] : 0,
		.accel_age_s = fabs(v[AGE]) < 1 ? v[AGE] : 0,
		.quality = (v[SATURATED] > 0 ? QUALITY_SATURATED : 0) |
		           (v[TOO_FAST] > 0 ? QUALITY_TOO_FAST : 0) |
		           (v[SIMULATED] > 0 ? QUALITY_SIMULATED : 0),
		.gyro_clipped = v[SATURATED] == SATURATED_GYRO,
	};
	return 1;
}

void sample_table_write(struct row_writer *writer, const struct sample *sample, bool is_wheel)
{
	static const int head_order[] = { T,  GX, GY,   GZ,      AX,  AY,        AZ,        MX,
		                          MY, MZ, TEMP, BUTTONS, AGE, SATURATED, SIMULATED, -1 };
	static const int wheel_order[] = {
		T, GX, GY, GZ, AX, AY, AZ, TEMP, TICKS, BUTTONS, SATURATED, TOO_FAST, SIMULATED, -1
	};
	const int *order = is_wheel ? wheel_order : head_order;
	const struct vec3 g = sample->gyro_rads, a = sample->accel_ms2, m = sample->mag_ut;
	const double v[COLUMN_COUNT] = {
		sample->t_s,
		g.x,
		g.y,
		g.z,
		a.x,
		a.y,
		a.z,
		m.x,
		m.y,
		m.z,
		sample->temp_c,
		sample->ticks,
		sample->buttons,
		sample->accel_age_s,
		sample->gyro_clipped                  ? SATURATED_GYRO
		: sample->quality & QUALITY_SATURATED ? SATURATED_ACCEL
						      : 0,
		(sample->quality & QUALITY_TOO_FAST) != 0,
		(sample->quality & QUALITY_SIMULATED) != 0,
	};
	struct row_column headings[COLUMN_COUNT];
	double values[COLUMN_COUNT];

	for (writer->count = 0; order[writer->count] >= 0; writer->count++) {
		headings[writer->count] =
			(struct row_column){ columns[order[writer->count]].name, DECIMALS_EXACT };
		values[writer->count] = v[order[writer->count]];
	}
	writer->columns = headings;
	row_write(writer, values);
	writer->columns = NULL;
}
