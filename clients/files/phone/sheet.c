#include "clients/files/phone/sheet.h"

#include <stdio.h>

#include "daemon/core/gait/gait.h"

#include "proto/table/cells.h"
#include "proto/table/number.h"

/* In lower case, with only letters and digits in the name. */
struct heading {
	char name[80], unit[24];
};

static struct heading heading_of(const char *text)
{
	struct heading heading = { 0 };
	const char *unit = text + strcspn(text, "([");
	size_t length = 0;

	for (; text < unit && length + 1 < sizeof(heading.name); text++)
		if (g_ascii_isalnum(*text))
			heading.name[length++] = g_ascii_tolower(*text);
	for (length = 0; *unit && length + 1 < sizeof(heading.unit); unit++)
		if (g_ascii_isalpha(*unit) || *unit == '/' || *unit == '\xb5')
			heading.unit[length++] =
				(char)(*unit == '\xb5' ? 'u' : g_ascii_tolower(*unit));
	return heading;
}

/* The words have a space between them. */
static bool mentions(const char *name, const char *words)
{
	for (size_t length; (length = strcspn(words, " "));
	     words += length + (words[length] == ' '))
		if (memmem(name, strlen(name), words, length))
			return true;
	return false;
}

static bool is_one_of(const char *name, const char *words)
{
	char padded[sizeof(((struct heading *)0)->name) + 2];

	snprintf(padded, sizeof(padded), " %s ", name);
	return strstr(words, padded);
}

enum role role_of_name(const char *text)
{
	const struct heading heading = heading_of(text);
	const char *name = heading.name;

	if (mentions(name, "gyr magn mafi rota orie angul quat compass locat attitude heading "
	                   "veloc watch wrist headphone"))
		return ROLE_OTHER;
	if (mentions(name, "includinggrav withgrav total gforce") || strcmp(name, "gf") == 0)
		return ROLE_TOTAL;
	if (mentions(name, "linear lineal linacc lacc linaire useracc withoutg"))
		return ROLE_LINEAR;
	if (mentions(name, "grav"))
		return ROLE_GRAVITY;
	return mentions(name, "acc acel beschleunig versnell przyspiesz") || strcmp(name, "a") == 0
	               ? ROLE_ACCEL
	               : ROLE_BARE;
}

/* 0 for none, and NaN for one that is no acceleration's. */
static double accel_factor(const char *unit)
{
	return !*unit                                    ? 0
	       : is_one_of(unit, " m/s ms m/s/s m/sec ") ? 1
	       : is_one_of(unit, " g gs ")               ? GRAVITY_MS2
	       : strcmp(unit, "mg") == 0                 ? GRAVITY_MS2 / 1000
	                                                 : NAN;
}

static double clock_factor(const struct heading *heading)
{
	const char *unit = heading->unit, *name = heading->name;

	if (is_one_of(unit, " ms msec ") || mentions(name, "milli inms timems stampms") ||
	    is_one_of(name, " ms tms "))
		return 1e-3;
	if (strcmp(unit, "us") == 0 || mentions(name, "micro timeus"))
		return 1e-6;
	if (strcmp(unit, "ns") == 0 || mentions(name, "nano timens stampns"))
		return 1e-9;
	return is_one_of(unit, " s sec seconds ") || mentions(name, "seconds") ? 1 : 0;
}

/* 0 for a column that is no clock. */
static int clock_rank(const struct heading *heading)
{
	const char *name = heading->name;

	if (mentions(name, "elapsed accelerometertimestamp sincestart"))
		return 4;
	if (mentions(name, "location gyro magnet pedometer altimeter activity battery zone"))
		return 0;
	if (mentions(name, "time zeit temps tiempo tempo tijd czas") || strcmp(name, "t") == 0)
		return mentions(name, "logging") ? 1 : 3;
	return clock_factor(heading) > 0 ? 2 : mentions(name, "date yyyy clock epoch");
}

static int find_clocks(struct sheet *sheet, const struct heading *headings, int count)
{
	int found = 0;

	for (int rank = 4; rank > 0; rank--)
		for (int i = 0; i < count && found < CLOCKS_MAX; i++)
			if (clock_rank(&headings[i]) == rank)
				sheet->clocks[found++] = i;
	return found;
}

/* Finds the two columns whose headings have y and z where this one has an x. Gives the name without
 * it. */
static bool find_triple(const struct heading *headings, int count, int x, int cells[3],
                        struct heading *family)
{
	const char *name = headings[x].name;

	for (const char *at = strchr(name, 'x'); at; at = strchr(at + 1, 'x')) {
		cells[0] = x;
		for (int axis = 1; axis < 3; axis++) {
			struct heading wanted = headings[x];

			wanted.name[at - name] = (char)('x' + axis);
			for (cells[axis] = 0;
			     cells[axis] < count &&
			     memcmp(&headings[cells[axis]], &wanted, sizeof(wanted)) != 0;)
				cells[axis]++;
		}
		*family = headings[x];
		snprintf(family->name + (at - name), sizeof(family->name) - (size_t)(at - name),
		         "%s", at + 1);
		if (cells[1] < count && cells[2] < count)
			return true;
	}
	return false;
}

static enum role role_of_family(const struct sheet *sheet, const struct heading *family,
                                double factor)
{
	const bool is_bare = is_one_of(family->name, "  axis value values sensor ");
	const enum role role = role_of_name(is_bare ? sheet->name : family->name);

	if (isnan(factor))
		return ROLE_OTHER;
	/* A file can be called anything, and a unit is surer. */
	if (factor > 0 && (role == ROLE_BARE || (is_bare && role == ROLE_OTHER)))
		return ROLE_ACCEL;
	return role == ROLE_BARE && !is_bare ? ROLE_OTHER : role;
}

static const char *app_of(const struct heading *family, const struct heading *clock)
{
	if (strcmp(clock->name, "secondselapsed") == 0)
		return "Sensor Logger";
	if (mentions(clock->name, "sincereboot loggingtime"))
		return "SensorLog";
	if (mentions(clock->name, "sincestart"))
		return "AndroSensor";
	if (strcmp(family->name, "gf") == 0)
		return "Physics Toolbox";
	return strcmp(clock->unit, "s") == 0 && strcmp(family->unit, "m/s") == 0 ? "phyphox"
	                                                                         : "a table";
}

static void take_triple(struct sheet *sheet, const struct heading *headings, int clock_count,
                        const struct heading *family, const int cells[3])
{
	const char *app = app_of(family, &headings[sheet->clocks[0]]);
	const bool in_g = !*family->unit &&
	                  (strcmp(family->name, "gf") == 0 || strcmp(app, "SensorLog") == 0);
	const double factor = in_g ? GRAVITY_MS2 : accel_factor(family->unit);
	enum role role = role_of_family(sheet, family, factor);

	if (strcmp(app, "Sensor Logger") == 0 && role == ROLE_ACCEL &&
	    !mentions(heading_of(sheet->name).name, "uncal"))
		role = ROLE_LINEAR;

	struct series *series =
		role == ROLE_OTHER ? NULL : series_begin(sheet->findings, role, app);

	if (role == ROLE_OTHER)
		problem_set(&sheet->findings->miss, "it holds another sensor's values, and no "
		                                    "acceleration; export the accelerometer");
	if (!series)
		return;
	series->factor = factor;
	series->clock_count = clock_count;
	for (int i = 0; i < clock_count; i++)
		series->clock_factors[i] = clock_factor(&headings[sheet->clocks[i]]);
	sheet->takes[role].series = series;
	memcpy(sheet->takes[role].cells, cells, sizeof(sheet->takes[role].cells));
}

bool sheet_try_header(struct sheet *sheet, char *const *cells, int count)
{
	g_autofree struct heading *headings =
		count >= 3 && count <= CELLS_MAX ? g_new(struct heading, count) : NULL;
	struct heading family;
	int triple[3];

	sheet->simulated = -1;
	for (int i = 0; headings && i < count; i++) {
		headings[i] = heading_of(cells[i]);
		sheet->simulated =
			strcmp(headings[i].name, "simulated") == 0 ? i : sheet->simulated;
	}

	const int clock_count = headings ? find_clocks(sheet, headings, count) : 0;

	for (int i = 0; headings && i < count; i++) {
		if (!find_triple(headings, count, i, triple, &family))
			continue;
		if (clock_count == 0)
			return problem_set(&sheet->findings->miss, "it has no column of time");
		take_triple(sheet, headings, clock_count, &family, triple);
		sheet->cell_count = count;
	}
	return sheet->cell_count > 0;
}

/* As 2022-12-08 18:23:02.8440 or 15:01:06:525. Without a date in that form, the time of day. */
static double clock_of_text(const char *text)
{
	const char *colon = strchr(text, ':'), *at = colon;
	double seconds = 0;
	char *end;

	while (at && at > text && g_ascii_isdigit(at[-1]))
		at--;
	for (int field = 0; at && field < 3; field++, at = end + 1) {
		seconds = seconds * 60 + (double)strtoul(at, &end, 10);
		if (*end == ':' && field < 2)
			continue;

		const char *digit = end + (*end && strchr(".,:_", *end));
		double unit = 1;

		for (; g_ascii_isdigit(*digit); digit++)
			seconds += (*digit - '0') * (unit /= 10);
		break;
	}

	g_autofree char *midnight = colon && colon - text > 11 && text[4] == '-'
	                                    ? g_strdup_printf("%.10sT00:00:00Z", text)
	                                    : NULL;
	g_autoptr(GDateTime) day = midnight ? g_date_time_new_from_iso8601(midnight, NULL) : NULL;

	return colon ? seconds + (day ? (double)g_date_time_to_unix(day) : 0) : NAN;
}

static double number_in(struct sheet *sheet, char *const *cells, int count, int index)
{
	double value;

	return index >= 0 && index < count &&
	                       number_parse(cells[index], &sheet->decimal_mark, &value)
	               ? value
	               : NAN;
}

static float axis_in(struct sheet *sheet, struct series *series, char *const *cells, int count,
                     int index)
{
	const double value = number_in(sheet, cells, count, index);

	if (isnan(value) && index < count && strpbrk(cells[index], "0123456789")) {
		series->garbled++;
		g_strlcpy(series->garbled_text, cells[index], sizeof(series->garbled_text));
	}
	return (float)(fabs(value) > 1e30 ? 1e30 : value);
}

bool sheet_add_row(struct sheet *sheet, char *const *cells, int count, struct problem *problem)
{
	for (int i = sheet->cell_count; i < count; i++)
		if (*cells[i])
			return problem_set(problem, "it has more cells than the header; are commas "
			                            "both separators and decimal marks?");
	sheet->findings->simulated |= number_in(sheet, cells, count, sheet->simulated) > 0;
	for (int role = 0; role < ROLES; role++) {
		struct series *series = sheet->takes[role].series;
		const int *axes = sheet->takes[role].cells;

		if (!series)
			continue;

		struct reading reading = { { 0 },
			                   axis_in(sheet, series, cells, count, axes[0]),
			                   axis_in(sheet, series, cells, count, axes[1]),
			                   axis_in(sheet, series, cells, count, axes[2]) };

		for (int i = 0; i < series->clock_count; i++) {
			const bool is_text =
				sheet->clocks[i] < count && strchr(cells[sheet->clocks[i]], ':');

			reading.clocks[i] =
				is_text ? clock_of_text(cells[sheet->clocks[i]])
					: number_in(sheet, cells, count, sheet->clocks[i]);
			series->clock_factors[i] = is_text ? 1 : series->clock_factors[i];
		}
		if (!series_add(series, &reading, problem))
			return false;
	}
	return true;
}

struct series *series_begin(struct findings *findings, enum role role, const char *app)
{
	struct series *series = &findings->series[role];

	if (series->readings && series->readings->len > 0)
		series->has_rival = true;
	if (series->readings && series->has_rival)
		return NULL;
	if (series->readings)
		g_array_unref(series->readings);
	*series = (struct series){ g_array_new(false, false, sizeof(struct reading)),
		                   .clock_count = 1, .app = app };
	return series;
}

bool series_add(struct series *series, const struct reading *reading, struct problem *problem)
{
	if (series->readings->len >= WALK_SAMPLES_MAX)
		return problem_set(problem, "it has more than the limit of %d samples",
		                   WALK_SAMPLES_MAX);
	if (!isnan(reading->x + reading->y + reading->z))
		g_array_append_vals(series->readings, reading, 1);
	return true;
}
