#include "clients/draw/spine.h"

#include <string.h>

#include "clients/draw/screen.h"
#include "daemon/core/exam/exam.h"
#include "daemon/core/spine/levels.h"
#include "proto/common/array.h"

#define FLOOR_MM 100.0

static struct point project(struct spine_camera camera, struct vec3 place_mm)
{
	const double yaw = camera.yaw_deg * RAD_PER_DEG, pitch = camera.pitch_deg * RAD_PER_DEG;
	const double away_mm = place_mm.x * cos(yaw) + place_mm.y * sin(yaw);

	return (struct point){ place_mm.x * sin(yaw) - place_mm.y * cos(yaw),
		               place_mm.z * cos(pitch) + away_mm * sin(pitch) };
}

static double level_mm(const Pb__Path *path, int level)
{
	bool marked;

	return spine_levels[level].share * curve_dimples_mm(path, &marked);
}

/* Postures are compared with their sacrum in one place, and a curve that grows hangs from the top.
 */
static struct vec3 origin_mm(const struct spine_curve *curve, struct spine_camera camera)
{
	const Pb__Path *path = curve->path;

	if (camera.room_mm > 0)
		return VEC3_ZERO;
	return curve_at(path, curve->is_back ? level_mm(path, LEVEL_S1) : curve_length_mm(path));
}

static struct point point_at(const Pb__Path *path, size_t i, struct vec3 origin,
                             struct spine_camera camera)
{
	return project(
		camera,
		vec3_sub((struct vec3){ path->x_mm[i], path->y_mm[i], path->z_mm[i] }, origin));
}

static struct box extent_mm(const struct spine_curve *curves, size_t count,
                            struct spine_camera camera)
{
	struct box box = { { -60, -camera.room_mm }, { 60, 0 } };

	for (size_t i = 0; i < count; i++) {
		const struct vec3 origin = origin_mm(&curves[i], camera);

		for (size_t j = 0; j < curves[i].path->n_x_mm; j++) {
			const struct point place_mm = point_at(curves[i].path, j, origin, camera);

			box.low = (struct point){ fmin(box.low.x, place_mm.x),
				                  fmin(box.low.y, place_mm.y) };
			box.high = (struct point){ fmax(box.high.x, place_mm.x),
				                   fmax(box.high.y, place_mm.y) };
		}
	}

	const struct point centre = point_mix(box.low, box.high, 0.5);
	const double share = (camera.with_floor ? 1.15 : 1) / camera.zoom;

	return (struct box){ point_mix(centre, box.low, share),
		             point_mix(centre, box.high, share) };
}

static void draw_floor(struct canvas *canvas, const struct screen_view *view,
                       struct spine_camera camera)
{
	const double z_mm = camera.room_mm > 0 ? -camera.room_mm : -FLOOR_MM;
	const struct text_style style = { 0.8, &canvas->palette->muted, .across = 0.5,
		                          .down = 0.5 };

	for (int i = -2; i <= 2; i++)
		for (int turn = 0; turn < 2; turn++) {
			const struct vec3 along = turn ? VEC3_X : VEC3_Y,
					  middle = vec3_add_scaled((struct vec3){ 0, 0, z_mm },
			                                           turn ? VEC3_Y : VEC3_X,
			                                           i * FLOOR_MM / 2);

			canvas_line(
				canvas,
				view_at(view,
			                project(camera, vec3_add_scaled(middle, along, -FLOOR_MM))),
				view_at(view,
			                project(camera, vec3_add_scaled(middle, along, FLOOR_MM))),
				canvas->palette->rule, 0.06);
		}
	canvas_text(canvas,
	            view_at(view, project(camera, (struct vec3){ 1.6 * FLOOR_MM, 0, z_mm })),
	            _("front"), style);
	canvas_text(canvas,
	            view_at(view, project(camera, (struct vec3){ 0, 1.6 * FLOOR_MM, z_mm })),
	            _("left"), style);
}

static void draw_levels(struct canvas *canvas, const struct screen_view *view,
                        const struct spine_curve *curve, struct spine_camera camera, bool named)
{
	const struct vec3 origin = origin_mm(curve, camera);

	for (int level = 0; level < LEVEL_COUNT; level++) {
		const struct point place = view_at(
			view, project(camera,
		                      vec3_sub(curve_at(curve->path, level_mm(curve->path, level)),
		                               origin)));
		const bool is_key = level == LEVEL_T1 || level == LEVEL_T12 || level == LEVEL_S1;

		if (is_key || named)
			canvas_dot(canvas, place, (is_key ? 0.25 : 0.15) * canvas->em,
			           canvas->palette->series[curve->series % SERIES_COLOURS]);
		if (is_key && named)
			canvas_text(canvas, (struct point){ place.x - 0.6 * canvas->em, place.y },
			            spine_levels[level].name,
			            (struct text_style){ 0.8, &canvas->palette->muted, .across = 1,
			                                 .down = 0.5 });
	}
}

void draw_curves(struct canvas *canvas, struct rect area, const struct spine_curve *curves,
                 size_t count, struct spine_camera camera)
{
	const double em = canvas->em;
	const struct screen_view view =
		view_of_box(rect_inset(area, 1.5 * em, 0.6 * em, 0.6 * em, 0.6 * em),
	                    extent_mm(curves, count, camera));
	const double plumb_x = view_at(&view, (struct point){ 0, 0 }).x;

	cairo_save(canvas->cr);
	cairo_rectangle(canvas->cr, area.x, area.y, area.width, area.height);
	cairo_clip(canvas->cr);
	canvas_line(canvas, (struct point){ plumb_x, area.y },
	            (struct point){ plumb_x, area.y + area.height }, canvas->palette->rule, 0.06);
	if (camera.with_floor)
		draw_floor(canvas, &view, camera);
	for (size_t i = count; i-- > 0;) {
		const struct vec3 origin = origin_mm(&curves[i], camera);

		for (size_t j = 0; j < curves[i].path->n_x_mm; j++) {
			const struct point place =
				view_at(&view, point_at(curves[i].path, j, origin, camera));

			cairo_line_to(canvas->cr, place.x, place.y);
		}
		if (curves[i].faint)
			canvas_stroke(canvas, canvas->palette->muted, 0.07);
		else
			canvas_stroke_series(canvas, curves[i].series, 0.17);
		if (curves[i].is_back && !curves[i].faint)
			draw_levels(canvas, &view, &curves[i], camera, i == 0);
	}
	cairo_restore(canvas->cr);
}

void draw_planes(struct canvas *canvas, struct rect area, const struct spine_curve *curves,
                 size_t count, double room_mm)
{
	const char *const titles[] = { _("From the right"), _("From behind") };
	const double split = 0.62 * area.width;
	struct spine_curve *upright = arena_array(&canvas->arena, count, sizeof(*upright));
	size_t upright_count = 0;

	for (size_t i = 0; i < count; i++)
		if (!curves[i].is_bent)
			upright[upright_count++] = curves[i];

	for (int i = 0; i < 2; i++) {
		const struct rect half = i ? rect_inset(area, split, 0, 0, 0)
		                           : rect_inset(area, 0, 0, area.width - split, 0);

		canvas_text(canvas, rect_at(half, 0.5, 0), titles[i],
		            (struct text_style){ 0.85, &canvas->palette->muted, .across = 0.5 });
		draw_curves(canvas, rect_inset(half, 0, 1.4 * canvas->em, 0, 0),
		            i ? upright : curves, i ? upright_count : count,
		            (struct spine_camera){ i ? 0 : 90, 0, 1, room_mm });
	}
}

size_t spine_curves_add(struct spine_curve *curves, size_t count, size_t room,
                        const Pb__ExamPlan *plan, const Pb__ExamResult *result, bool faint)
{
	for (size_t part = 0; part < plan->n_parts; part++)
		for (size_t i = 0; i < result->n_trials && count < room; i++) {
			const Pb__Trial *trial = result->trials[i];

			const bool is_back = !isnan(
				score_find(trial->scores, trial->n_scores, NULL, "sacral_deg"));

			if (!trial->replaced && trial->curve && trial->curve->n_rolled_mm > 1 &&
			    strcmp(trial->part, plan->parts[part]) == 0)
				curves[count++] = (struct spine_curve){
					trial->curve, part, is_back, faint,
					is_back && isnan(score_find(trial->scores, trial->n_scores,
					                            NULL, "frontal_depth_mm"))
				};
		}
	return count;
}

double draw_postures(struct canvas *canvas, struct rect area, const Pb__ExamPlan *plan)
{
	const char **names = arena_array(&canvas->arena, plan->n_parts, sizeof(*names));

	for (size_t i = 0; i < plan->n_parts; i++)
		names[i] = name_label(plan->parts[i]);
	return canvas_legend(canvas, area, names, plan->n_parts);
}

void draw_spine(struct canvas *canvas, struct rect area, const Pb__ExamPlan *plan,
                const Pb__ExamResult *result)
{
	struct spine_curve curves[EXAM_TRIALS_MAX];

	draw_planes(canvas, rect_inset(area, 0, draw_postures(canvas, area, plan), 0, 0), curves,
	            spine_curves_add(curves, 0, ARRAY_SIZE(curves), plan, result, false), 0);
}
