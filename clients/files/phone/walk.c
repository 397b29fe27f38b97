/* Chooses among the series of an export, and settles its unit and whether it holds gravity. */
#include "clients/files/phone/series.h"
#include "daemon/core/gait/gait.h"
#include "proto/common/array.h"
#include "proto/common/now.h"

#define BLOCK_S 1.0
/* A gyroscope's rad/s do not reach this while walking. */
#define SURELY_ACCEL_RMS 4.0

enum {
	GARBLED_MAX = 6
};

#define SAMPLE(timeline, i) g_array_index((timeline)->samples, struct timed, i)

struct character {
	/* The median size of the mean over a second, and of single values. */
	double steady, usual;
	/* It turns, and yet never changes in size. */
	bool is_gravity_alone;
};

static struct character character_of(const struct timeline *timeline)
{
	g_autoptr(GArray) means = g_array_new(false, false, sizeof(double));
	g_autoptr(GArray) sizes = g_array_new(false, false, sizeof(double));
	const guint count = timeline->samples->len;
	struct vec3 sum = VEC3_ZERO;
	double turned_rad = 0;

	for (guint i = 0, first = 0; i < count; i++) {
		const struct vec3 value = SAMPLE(timeline, i).value;

		sum = vec3_add(sum, value);
		g_array_append_vals(sizes, &(double){ vec3_norm(value) }, 1);
		turned_rad =
			i % 16 ? turned_rad
			       : fmax(turned_rad, vec3_angle_rad(value, SAMPLE(timeline, 0).value));
		if (SAMPLE(timeline, i).t_s - SAMPLE(timeline, first).t_s < BLOCK_S &&
		    (i + 1 < count || first > 0))
			continue;
		g_array_append_vals(means, &(double){ vec3_norm(sum) / (i + 1 - first) }, 1);
		sum = VEC3_ZERO;
		first = MIN(i + 1, count - 1);
	}

	const double usual = median_of(sizes);

	return (struct character){ median_of(means), usual,
		                   turned_rad > 3 * RAD_PER_DEG &&
		                           g_array_index(sizes, double, count * 99 / 100) -
		                                           g_array_index(sizes, double,
		                                                         count / 100) <
		                                   5e-4 * usual };
}

/* 0 if it cannot be told. */
static double guess_factor(enum role role, struct character character, GPtrArray *assumed)
{
	static const struct {
		double gravity;
		const char *sentence;
	} units[] = { { GRAVITY_MS2, "The unit is taken to be m/s², by the size of gravity." },
		      { 1, "The unit is taken to be g, by the size of gravity." },
		      { 1000, "The unit is taken to be mg, by the size of gravity." } };
	const bool looks_steady = character.steady > 0.6 * character.usual;

	for (size_t i = 0; i < ARRAY_SIZE(units) && (role != ROLE_LINEAR || i == 0); i++)
		if (fabs(character.steady / units[i].gravity - 1) < 0.3 &&
		    (looks_steady || i == 0)) {
			g_ptr_array_add(assumed, (char *)units[i].sentence);
			return GRAVITY_MS2 / units[i].gravity;
		}
	if (character.usual > 5 * GRAVITY_MS2 ||
	    (role == ROLE_BARE && (character.usual < SURELY_ACCEL_RMS || looks_steady)))
		return 0;
	g_ptr_array_add(assumed, "The unit is taken to be m/s².");
	return 1;
}

static bool to_ms2(struct timeline *timeline, double factor, struct problem *problem)
{
	const guint count = timeline->samples->len;
	guint kept = 0;

	for (guint i = 0; i < count; i++) {
		SAMPLE(timeline, kept) =
			(struct timed){ SAMPLE(timeline, i).t_s,
			                vec3_scale(SAMPLE(timeline, i).value, factor) };
		kept += vec3_within(SAMPLE(timeline, kept).value, ACCEL_MAX_MS2 / 5);
	}
	g_array_set_size(timeline->samples, kept);
	return kept >= count - count / 100 ||
	       problem_set(problem, "its values are far too large; a spreadsheet may have lost "
	                            "their decimal marks, so use the app's own file");
}

/* The two need not share their times. */
static bool add_gravity(struct timeline *linear, const struct series *series, double factor)
{
	struct timeline gravity;
	struct problem unused;
	const bool ok = timeline_of(series, &gravity, &unused) &&
	                fabs(character_of(&gravity).usual * factor / GRAVITY_MS2 - 1) < 0.1;

	for (guint i = 0, next = 1; ok && i < linear->samples->len; i++) {
		while (next + 1 < gravity.samples->len &&
		       SAMPLE(&gravity, next).t_s < SAMPLE(linear, i).t_s)
			next++;

		const struct timed *after = &SAMPLE(&gravity, MIN(next, gravity.samples->len - 1)),
				   *before = after - (gravity.samples->len > 1);
		const double share = fmin(
			fmax((SAMPLE(linear, i).t_s - before->t_s) / (after->t_s - before->t_s), 0),
			1);

		SAMPLE(linear, i).value =
			vec3_add_scaled(SAMPLE(linear, i).value,
		                        vec3_mix(before->value, after->value, share), factor);
	}
	timeline_clear(&gravity);
	return ok;
}

static void fill(struct arena *arena, Pb__Walk *walk, const struct timeline *timeline,
                 GArray *pauses_s)
{
	const size_t count = timeline->samples->len;
	const double first_s = SAMPLE(timeline, 0).t_s;

	walk->n_t_s = walk->n_x_ms2 = walk->n_y_ms2 = walk->n_z_ms2 = count;
	walk->t_s = arena_array(arena, count, sizeof(double));
	walk->x_ms2 = arena_array(arena, count, sizeof(float));
	walk->y_ms2 = arena_array(arena, count, sizeof(float));
	walk->z_ms2 = arena_array(arena, count, sizeof(float));
	for (guint i = 0; i < count; i++) {
		walk->t_s[i] = round((SAMPLE(timeline, i).t_s - first_s) * 1e6) / 1e6;
		walk->x_ms2[i] = (float)SAMPLE(timeline, i).value.x;
		walk->y_ms2[i] = (float)SAMPLE(timeline, i).value.y;
		walk->z_ms2[i] = (float)SAMPLE(timeline, i).value.z;
	}
	g_array_append_vals(timeline->breaks_s, pauses_s->data, pauses_s->len);
	walk->breaks_s = arena_array(arena, timeline->breaks_s->len, sizeof(double));
	for (guint i = 0; i < timeline->breaks_s->len; i++) {
		const double break_s =
			g_array_index(timeline->breaks_s, double, i) - first_s - 1e-6;

		if (break_s > 0 && break_s < walk->t_s[count - 1])
			walk->breaks_s[walk->n_breaks_s++] = break_s;
	}
	walk->assumed = arena_array(arena, timeline->assumed->len, sizeof(char *));
	for (guint i = 0; i < timeline->assumed->len; i++)
		walk->assumed[walk->n_assumed++] = timeline->assumed->pdata[i];
	walk->start_wall_time_ns = (int64_t)timeline->epoch_s * NS_PER_S;
}

static bool make(struct arena *arena, Pb__Walk *walk, const struct findings *findings,
                 enum role role, struct timeline *timeline, struct problem *problem)
{
	const struct series *series = &findings->series[role],
			    *gravity = &findings->series[ROLE_GRAVITY];
	const struct character character = character_of(timeline);
	double factor = series->factor > 0 ? series->factor : findings->options->factor;

	if (factor == 0)
		factor = guess_factor(role, character, timeline->assumed);
	if (factor == 0)
		return problem_set(problem,
		                   character.usual > 1e5
		                           ? "its values are far too large; a spreadsheet may have "
		                             "lost their decimal marks, so use the app's own file"
		                           : "neither its name nor its values show that it is "
		                             "acceleration, or in which unit; head the columns as "
		                             "ax (m/s^2), or give --unit");
	if (character.is_gravity_alone)
		return problem_set(problem, "it holds gravity alone; export the accelerometer too");
	if (!to_ms2(timeline, factor, problem))
		return false;
	/* Hard movement lowers the steady part, so a name that speaks of gravity counts in doubt.
	 */
	walk->gravity_included =
		character.steady * factor / GRAVITY_MS2 > (role == ROLE_LINEAR  ? 0.8
	                                                   : role == ROLE_TOTAL ? 0.25
	                                                                        : 0.5);
	if (walk->gravity_included) {
		g_ptr_array_add(timeline->assumed, "Gravity is in the signal.");
	} else if (gravity->readings && gravity->readings->len > 1 &&
	           add_gravity(timeline, gravity, gravity->factor > 0 ? gravity->factor : factor)) {
		walk->gravity_included = true;
		g_ptr_array_add(timeline->assumed,
		                "Gravity is added from the export's own record of it.");
	} else {
		g_ptr_array_add(timeline->assumed, "Gravity is not in the signal, so up is taken "
		                                   "to be the way of the strongest bounce.");
	}
	walk->format = WALK_FORMAT;
	walk->source = (char *)series->app;
	walk->simulated = findings->simulated;
	fill(arena, walk, timeline, findings->pauses_s);
	return walk_check(walk, problem);
}

static bool has(const struct findings *findings, enum role role)
{
	return findings->series[role].readings && findings->series[role].readings->len > 0;
}

static bool can_choose(const struct findings *findings, enum role role, struct problem *problem)
{
	/* A few such cells are damage, and left out. More are a way of writing that would be
	 * misread. */
	for (const struct series *series = findings->series + MAX(role, ROLE_BARE);
	     series < findings->series + ROLES; series++)
		if (series->garbled > GARBLED_MAX && series->garbled > series->readings->len / 20)
			return problem_set(problem,
			                   "%zu cells like \"%s\" are no plain numbers; use the "
			                   "app's own file",
			                   series->garbled, series->garbled_text);
	if (role >= ROLE_BARE)
		return !findings->series[role].has_rival ||
		       problem_set(problem,
		                   "it holds two accelerometers, or two recordings; keep only one");
	if (role == ROLE_GRAVITY)
		return problem_set(problem, "it holds gravity alone; export the accelerometer too");
	for (role = ROLE_BARE; role < ROLES; role++)
		if (findings->series[role].readings)
			return problem_set(problem, "no row has an acceleration");
	return problem_set(problem, "%s",
	                   findings->miss.text[0]
	                           ? findings->miss.text
	                           : "no header names a time and an acceleration in x, y and z");
}

Pb__Walk *walk_of(struct arena *arena, const struct findings *findings, struct problem *problem)
{
	Pb__Walk *walk = ARENA_NEW(arena, walk);
	struct timeline timeline = { 0 };
	enum role role = ROLE_TOTAL;

	while (role > ROLE_OTHER && !has(findings, role))
		role--;

	const bool ok = can_choose(findings, role, problem) &&
	                timeline_of(&findings->series[role], &timeline, problem) &&
	                make(arena, walk, findings, role, &timeline, problem);

	timeline_clear(&timeline);
	return ok ? walk : NULL;
}

char *walk_digest(const Pb__Walk *walk)
{
	g_autoptr(GChecksum) sum = g_checksum_new(G_CHECKSUM_SHA256);

	g_checksum_update(sum, (const guchar *)walk->t_s, (gssize)(walk->n_t_s * sizeof(double)));
	g_checksum_update(sum, (const guchar *)walk->x_ms2, (gssize)(walk->n_t_s * sizeof(float)));
	g_checksum_update(sum, (const guchar *)walk->y_ms2, (gssize)(walk->n_t_s * sizeof(float)));
	g_checksum_update(sum, (const guchar *)walk->z_ms2, (gssize)(walk->n_t_s * sizeof(float)));
	return g_strdup(g_checksum_get_string(sum));
}
