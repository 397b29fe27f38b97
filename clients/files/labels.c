#include "clients/files/labels.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "proto/common/array.h"

struct label {
	const char *name, *text;
};

static const struct label names[] = {
	{ "rotation", N_("Rotation") },
	{ "flexion", N_("Flexion") },
	{ "extension", N_("Extension") },
	{ "side_bend", N_("Side bend") },
	{ "left", N_("Left") },
	{ "right", N_("Right") },
	{ "standing", N_("Standing") },
	{ "cervical", N_("Neck") },
	{ "surface", N_("Any surface") },
	{ "flexion_range", N_("Standing to flexion") },
	{ "extension_range", N_("Standing to extension") },
	{ "sagittal_range", N_("Extension to flexion") },
	{ "left_range", N_("Standing to left") },
	{ "right_range", N_("Standing to right") },
	{ "frontal_range", N_("Right to left") },
	{ "line", N_("Line") },
	{ "zigzag", N_("Zigzag") },
	{ "circle", N_("Circle") },
	{ "square", N_("Square") },
	{ "eight", N_("Figure of eight") },
	{ "maze", N_("Maze") },
	{ "neck", N_("Neck assessment") },
	{ "back", N_("Back assessment") },
	{ "neck-exercise", N_("Neck exercise") },
	{ "vertical", N_("Vertical") },
	{ "forward", N_("Forward") },
	{ "sideways", N_("Sideways") },
	{ 0 },
};

static const struct label flags[] = {
	{ "saturated", N_("a movement was too fast for the sensor") },
	{ "gap", N_("some samples are missing") },
	{ "unplugged", N_("the device was unplugged") },
	{ "unfinished", N_("it was not finished") },
	{ "too_short", N_("the movement or sweep was short") },
	{ "too_fast", N_("the wheel was rolled fast") },
	{ "jerky", N_("the wheel was rolled unevenly") },
	{ "dimples_assumed", N_("the sacral dimples were not marked") },
	{ "screen_assumed", N_("the screen was not calibrated") },
	{ "no_walking", N_("no walking was found") },
	{ "few_steps", N_("there were few steps") },
	{ "vertical_guessed", N_("the recording lacks gravity, so its axes are a guess") },
	{ 0 },
};

static const struct label scores[] = {
	{ "inside_percent", N_("Time inside") },
	{ "exits", N_("Exits") },
	{ "mean_deviation_mm", N_("Mean deviation") },
	{ "mean_deviation_deg", N_("Mean deviation, as an angle") },
	{ "max_deviation_mm", N_("Greatest deviation") },
	{ "length_mm", N_("Length") },
	{ "outside_length_mm", N_("Length outside") },
	{ "duration_s", N_("Duration") },
	{ "speed_mms", N_("Mean speed") },
	{ "sparc", N_("Smoothness (SPARC)") },
	{ "covered_percent", N_("Screen covered") },
	{ "left_deg", N_("Left") },
	{ "right_deg", N_("Right") },
	{ "up_deg", N_("Up") },
	{ "down_deg", N_("Down") },
	{ "forward_deg", N_("Forward") },
	{ "backward_deg", N_("Backward") },
	{ "total_deg", N_("Whole range") },
	{ "off_plane_rotation_deg", N_("Off plane: rotation") },
	{ "off_plane_flexion_deg", N_("Off plane: flexion") },
	{ "off_plane_side_bend_deg", N_("Off plane: side bend") },
	{ "peak_speed_dps", N_("Peak speed") },
	{ "error_deg", N_("Error") },
	{ "constant_error_deg", N_("Constant error") },
	{ "variable_error_deg", N_("Variable error") },
	{ "absolute_error_deg", N_("Absolute error") },
	{ "global_error_deg", N_("Global error") },
	{ "roll_error_deg", N_("Roll error") },
	{ "turned_deg", N_("Turned") },
	{ "on_target_percent", N_("Time on target") },
	{ "behind_percent", N_("Time behind") },
	{ "ahead_percent", N_("Time ahead") },
	{ "mean_error_deg", N_("Mean error") },
	{ "mean_error_mm", N_("Mean distance") },
	{ "lag_s", N_("Lag") },
	{ "mean_time_s", N_("Time to target") },
	{ "reaction_s", N_("Reaction time") },
	{ "overshoot_deg", N_("Overshoot") },
	{ "straightness_percent", N_("Straightness") },
	{ "throughput_bps", N_("Throughput") },
	{ "targets_hit", N_("Targets reached") },
	{ "targets_missed", N_("Targets missed") },
	{ "kyphosis_deg", N_("Thoracic kyphosis") },
	{ "lordosis_deg", N_("Lumbar lordosis") },
	{ "sacral_deg", N_("Sacral angle") },
	{ "inclination_deg", N_("Inclination") },
	{ "frontal_thoracic_deg", N_("Frontal curve, thoracic") },
	{ "frontal_lumbar_deg", N_("Frontal curve, lumbar") },
	{ "frontal_inclination_deg", N_("Sideways lean") },
	{ "frontal_depth_mm", N_("Sideways offset") },
	{ "curve_deg", N_("Curve") },
	{ "chord_mm", N_("Chord") },
	{ "depth_mm", N_("Depth") },
	{ "thoracic_deg", N_("Thoracic") },
	{ "lumbar_deg", N_("Lumbar") },
	{ "hip_deg", N_("Hip") },
	{ "trunk_deg", N_("Trunk") },
	{ "cadence_spm", N_("Cadence") },
	{ "steps", N_("Steps") },
	{ "walking_s", N_("Walking time") },
	{ "step_time_cv_percent", N_("Step-time variability") },
	{ "step_regularity", N_("Step regularity") },
	{ "stride_regularity", N_("Stride regularity") },
	{ "symmetry", N_("Symmetry") },
	{ "harmonic_ratio", N_("Harmonic ratio") },
	{ "peak_hz", N_("Peak frequency") },
	{ "peak_ms2", N_("Peak amplitude") },
	{ "rms_ms2", N_("RMS acceleration") },

	{ 0 },
};

static const char *find(const struct label *labels, const char *name)
{
	for (; labels->name; labels++)
		if (strcmp(labels->name, name) == 0)
			return _(labels->text);
	return name;
}

const char *kind_label(Pb__ExamKind kind)
{
	static const char *const labels[] = {
		N_("Exam"),
		N_("Tracing"),
		N_("Reach"),
		N_("Range of motion"),
		N_("Joint position error"),
		N_("Pursuit"),
		N_("Target jumps"),
		N_("Spine"),
		N_("Walk"),
	};

	return _(labels[(size_t)kind < ARRAY_SIZE(labels) ? kind : 0]);
}

const char *state_label(Pb__ExamState state)
{
	static const char *const labels[] = { N_("unknown"), N_("running"), N_("paused"),
		                              N_("done"),    N_("aborted"), N_("interrupted") };

	return _(labels[(size_t)state < ARRAY_SIZE(labels) ? state : 0]);
}

const char *flag_label(const char *flag)
{
	return find(flags, flag);
}

const char *name_label(const char *name)
{
	return find(names, name);
}

const struct unit *score_unit(const char *name)
{
	static const struct unit units[] = {
		{ "_deg", "°", "deg", 1 },
		{ "_mm", " mm", "mm", 0 },
		{ "_s", " s", "s", 2 },
		{ "_percent", " %", "%", 1 },
		{ "_mms", " mm/s", "mm/s", 0 },
		{ "_dps", "°/s", "deg/s", 0 },
		{ "_bps", " bit/s", "bit/s", 2 },
		{ "_spm", " /min", "/min", 1 },
		{ "_hz", " Hz", "Hz", 2 },
		{ "_ms2", " m/s²", "m/s2", 2 },
		{ "", "", "1", 2 },
	};
	const char *suffix = strrchr(name, '_');
	const struct unit *unit = units;

	while (*unit->suffix && (!suffix || strcmp(suffix, unit->suffix) != 0))
		unit++;
	return unit;
}

const char *score_label(struct arena *arena, const char *name)
{
	const char *label = find(scores, name), *spread = strstr(name, "_sd_");
	char upper[4], lower[4], number[4];

	if (label != name)
		return label;
	if (spread)
		return arena_printf(
			arena, _("%s, SD"),
			score_label(arena, arena_printf(arena, "%.*s%s", (int)(spread - name), name,
		                                        spread + 3)));
	if (sscanf(name, "segment_%3[^_]_%3[^_]", upper, lower) == 2)
		return arena_printf(arena, "%s/%s", upper, lower);
	if (sscanf(name, "frontal_segment_%3[^_]_%3[^_]", upper, lower) == 2)
		return arena_printf(arena, _("%s/%s, frontal"), upper, lower);
	return sscanf(name, "marker_%3[0-9]", number) == 1
	               ? arena_printf(arena, _("Marker %s"), number)
	               : name;
}

const char *score_title(struct arena *arena, const Pb__Score *score)
{
	const char *label = score_label(arena, score->name);

	return *score->part ? arena_printf(arena, "%s · %s", name_label(score->part), label)
	                    : label;
}

const char *score_text(struct arena *arena, const char *name, double value, bool signed_)
{
	const struct unit *unit = score_unit(name);
	const bool is_count = !*unit->suffix && value == round(value);
	const int decimals =
		is_count ? 0 : unit->decimals + (unit->decimals == 0 && fabs(value) < 100);
	const bool is_zero = round(fabs(value) * pow(10, decimals)) == 0;

	return arena_printf(arena, "%s%.*f%s",
	                    is_zero     ? ""
	                    : value < 0 ? "−"
	                    : signed_   ? "+"
	                                : "",
	                    decimals, fabs(value), unit->symbol);
}

const char *exam_title(struct arena *arena, const Pb__ExamSetup *setup)
{
	const Pb__ExamPlan *plan = setup->plan;

	if (plan->kind == EXAM_KIND_TRACING && plan->shape)
		return arena_printf(arena, _("%s: %s, %.1f° wide"), kind_label(plan->kind),
		                    name_label(plan->shape->name),
		                    plan->width_mm / plan->distance_mm * 180 / M_PI);
	if (plan->kind == EXAM_KIND_PURSUIT || plan->kind == EXAM_KIND_JUMPS)
		return arena_printf(arena, _("%s, level %u"), kind_label(plan->kind), plan->level);
	return kind_label(plan->kind);
}

bool score_is_detail(const Pb__Score *score)
{
	return strstr(score->name, "segment_") || strstr(score->name, "marker_") ||
	       strstr(score->name, "_sd_");
}

bool score_is_headline(Pb__ExamKind kind, const Pb__Score *score)
{
	static const struct {
		Pb__ExamKind kind;
		const char *part, *name;
	} headlines[] = {
		{ EXAM_KIND_TRACING, NULL, "inside_percent" },
		{ EXAM_KIND_TRACING, NULL, "mean_deviation_mm" },
		{ EXAM_KIND_TRACING, NULL, "duration_s" },
		{ EXAM_KIND_REACH, NULL, "covered_percent" },
		{ EXAM_KIND_RANGE, NULL, "left_deg" },
		{ EXAM_KIND_RANGE, NULL, "right_deg" },
		{ EXAM_KIND_RANGE, NULL, "forward_deg" },
		{ EXAM_KIND_RANGE, NULL, "backward_deg" },
		{ EXAM_KIND_POSITION, NULL, "global_error_deg" },
		{ EXAM_KIND_PURSUIT, NULL, "mean_error_deg" },
		{ EXAM_KIND_PURSUIT, NULL, "on_target_percent" },
		{ EXAM_KIND_JUMPS, NULL, "mean_time_s" },
		{ EXAM_KIND_SPINE, "standing", "kyphosis_deg" },
		{ EXAM_KIND_SPINE, "standing", "lordosis_deg" },
		{ EXAM_KIND_SPINE, "cervical", "curve_deg" },
		{ EXAM_KIND_SPINE, "flexion_range", "lumbar_deg" },
		{ EXAM_KIND_SPINE, "frontal_range", "trunk_deg" },
		{ EXAM_KIND_WALK, NULL, "cadence_spm" },
		{ EXAM_KIND_WALK, NULL, "step_time_cv_percent" },
		{ EXAM_KIND_WALK, NULL, "stride_regularity" },
		{ EXAM_KIND_WALK, NULL, "symmetry" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(headlines); i++)
		if (headlines[i].kind == kind && strcmp(headlines[i].name, score->name) == 0 &&
		    (!headlines[i].part || strcmp(headlines[i].part, score->part) == 0))
			return true;
	return false;
}

const char *time_text(struct arena *arena, int64_t time_s, const char *format)
{
	g_autoptr(GDateTime) time = g_date_time_new_from_unix_local(time_s);
	g_autofree char *text = time ? g_date_time_format(time, format) : NULL;

	return arena_text(arena, text ? text : "");
}
