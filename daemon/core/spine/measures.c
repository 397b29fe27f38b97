#include "daemon/core/spine/measures.h"

#include "daemon/core/motion/smooth.h"
#include "daemon/core/spine/levels.h"
#include "proto/common/sample.h"

#define BACK_MIN_MM 300.0
#define NECK_MIN_MM 50.0
/* Anything shorter has no angles. */
#define SURFACE_MIN_MM 20.0

#define PACE_WINDOW_S 0.15
/* The RMS change of speed from one window to the next, over the mean speed. */
#define JERKY_SHARE 0.6
#define ROLLED_BACK_MM 15.0

const char *const posture_names[] = { "standing", "flexion",  "extension", "left",
	                              "right",    "cervical", "surface",   NULL };

static double lean_deg(struct vec3 upward)
{
	return atan2(upward.x, upward.z) / RAD_PER_DEG;
}

static double side_deg(struct vec3 upward)
{
	return atan2(upward.y, upward.z) / RAD_PER_DEG;
}

static double between_deg(double upper_deg, double lower_deg)
{
	return remainder(upper_deg - lower_deg, 360);
}

/* The greatest distance from the chord, counting only the axes that are 1 in `axes`. */
static double depth_mm(const Pb__Path *curve, double end_mm, struct vec3 axes)
{
	const struct vec3 chord = vec3_unit(vec3_times(curve_at(curve, end_mm), axes));
	double greatest_mm = 0;

	for (size_t i = 0; i < curve->n_x_mm && curve->rolled_mm[i] <= end_mm; i++) {
		const struct vec3 place_mm = { curve->x_mm[i], curve->y_mm[i], curve->z_mm[i] };

		greatest_mm = fmax(greatest_mm,
		                   vec3_norm(vec3_reject(vec3_times(place_mm, axes), chord)));
	}
	return greatest_mm;
}

static void add_segments(struct scores *scores, const char *prefix,
                         const double level_deg[LEVEL_COUNT])
{
	for (int i = 0; i + 1 < LEVEL_COUNT; i++)
		score_add(scores,
		          arena_printf(scores->arena, "%s_%s_%s_deg", prefix, spine_levels[i].name,
		                       spine_levels[i + 1].name),
		          between_deg(level_deg[i], level_deg[i + 1]));
}

static void measure_back(const Pb__Path *curve, enum posture posture, struct scores *scores)
{
	bool marked;
	const double dimples_mm = curve_dimples_mm(curve, &marked);
	const double sacrum_mm = spine_levels[LEVEL_S1].share * dimples_mm;
	const struct vec3 chord = vec3_scale(curve_at(curve, sacrum_mm), -1);
	/* Seen from behind, a back that is bent over has no height to measure angles against. */
	const bool has_frontal = posture != POSTURE_FLEXION && posture != POSTURE_EXTENSION;
	double lean[LEVEL_COUNT], side[LEVEL_COUNT];

	for (int i = 0; i < LEVEL_COUNT; i++) {
		const struct vec3 upward = curve_upward(curve, spine_levels[i].share * dimples_mm);

		lean[i] = lean_deg(upward);
		side[i] = side_deg(upward);
	}
	score_add(scores, "kyphosis_deg", between_deg(lean[LEVEL_T1], lean[LEVEL_T12]));
	score_add(scores, "lordosis_deg", between_deg(lean[LEVEL_T12], lean[LEVEL_S1]));
	score_add(scores, "sacral_deg", lean[LEVEL_S1]);
	score_add(scores, "inclination_deg", lean_deg(chord));
	score_add(scores, "length_mm", curve_length_mm(curve));
	if (has_frontal) {
		score_add(scores, "frontal_thoracic_deg",
		          between_deg(side[LEVEL_T1], side[LEVEL_T12]));
		score_add(scores, "frontal_lumbar_deg",
		          between_deg(side[LEVEL_T12], side[LEVEL_S1]));
		score_add(scores, "frontal_inclination_deg", side_deg(chord));
		score_add(scores, "frontal_depth_mm",
		          depth_mm(curve, sacrum_mm, (struct vec3){ 0, 1, 1 }));
	}
	add_segments(scores, "segment", lean);
	if (has_frontal)
		add_segments(scores, "frontal_segment", side);
}

void spine_measures(const Pb__Path *curve, enum posture posture, struct scores *scores)
{
	const double length_mm = curve_length_mm(curve);
	const struct vec3 top = curve_upward(curve, 10),
			  bottom = curve_upward(curve, length_mm - 10);
	const struct vec3 chord = vec3_scale(curve_at(curve, length_mm), -1);

	if (length_mm >= SURFACE_MIN_MM && posture < POSTURE_CERVICAL) {
		measure_back(curve, posture, scores);
		return;
	}
	if (length_mm >= SURFACE_MIN_MM && posture == POSTURE_CERVICAL) {
		score_add(scores, "curve_deg", between_deg(lean_deg(top), lean_deg(bottom)));
		score_add(scores, "inclination_deg", lean_deg(chord));
	} else if (length_mm >= SURFACE_MIN_MM) {
		score_add(scores, "curve_deg", vec3_angle_rad(top, bottom) / RAD_PER_DEG);
		score_add(scores, "chord_mm", vec3_norm(chord));
	}
	score_add(scores, "depth_mm", depth_mm(curve, length_mm, (struct vec3){ 1, 1, 1 }));
	score_add(scores, "length_mm", length_mm);
}

static bool is_jerky(const struct sweep *sweep, double length_mm)
{
	double window_s = 0, start_mm = 0, farthest_mm = 0, last_mms = NAN;
	struct tally speeds_mms = { 0 }, changes = { 0 };

	for (size_t i = 0; i < sweep->count; i++) {
		const double along_mm = fabs(sweep->points[i].smooth_mm);
		/* Starting and stopping are no jerks. */
		const bool under_way =
			farthest_mm > 0.1 * length_mm && farthest_mm < 0.9 * length_mm;

		if (under_way && farthest_mm - along_mm > ROLLED_BACK_MM)
			return true;
		farthest_mm = fmax(farthest_mm, along_mm);
		window_s += sweep->points[i].dt_s;
		if (window_s < PACE_WINDOW_S)
			continue;

		const double speed_mms = (along_mm - start_mm) / window_s;

		if (under_way && (speed_mms != 0 || last_mms != 0)) {
			tally_add(&speeds_mms, speed_mms);
			tally_add(&changes, square(speed_mms - last_mms));
		}
		last_mms = speed_mms;
		start_mm = along_mm;
		window_s = 0;
	}
	return sqrt(tally_mean(&changes)) > JERKY_SHARE * tally_mean(&speeds_mms);
}

unsigned sweep_flags(const struct sweep *sweep, const Pb__Path *curve, enum posture posture)
{
	const double length_mm = curve_length_mm(curve);
	const double least_mm = posture == POSTURE_SURFACE    ? SURFACE_MIN_MM
	                        : posture == POSTURE_CERVICAL ? NECK_MIN_MM
	                                                      : BACK_MIN_MM;
	bool marked;

	curve_dimples_mm(curve, &marked);
	return flags_of_quality(sweep->quality) | (length_mm < least_mm ? FLAG_TOO_SHORT : 0) |
	       (is_jerky(sweep, length_mm) ? FLAG_JERKY : 0) |
	       (posture < POSTURE_CERVICAL && !marked ? FLAG_DIMPLES_ASSUMED : 0);
}
