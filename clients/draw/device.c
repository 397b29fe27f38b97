#include "clients/draw/device.h"

#include <string.h>

#include "daemon/core/messages/values.h"

/* The device is a box of these half lengths, seen from above and aside. */
#define HALF ((struct vec3){ 1, 0.55, 0.35 })
#define TOWARDS_EYE ((struct vec3){ 0.45, -0.78, 0.44 })

struct sketch {
	struct canvas *canvas;
	struct point centre;
	double scale;
	struct quat pose;
};

static struct point in_room(const struct sketch *sketch, struct vec3 place)
{
	const struct vec3 right = vec3_unit(vec3_cross(VEC3_Z, TOWARDS_EYE)),
			  up = vec3_cross(TOWARDS_EYE, right);

	return point_add_scaled(sketch->centre,
	                        (struct point){ vec3_dot(place, right), -vec3_dot(place, up) },
	                        sketch->scale);
}

static struct point on_device(const struct sketch *sketch, struct vec3 place)
{
	return in_room(sketch, quat_rotate(sketch->pose, place));
}

static void add_corner(const struct sketch *sketch, struct point place)
{
	cairo_line_to(sketch->canvas->cr, place.x, place.y);
}

static void fill(const struct sketch *sketch, struct colour colour, struct colour edge)
{
	cairo_close_path(sketch->canvas->cr);
	canvas_colour(sketch->canvas, colour, 1);
	cairo_fill_preserve(sketch->canvas->cr);
	canvas_stroke(sketch->canvas, edge, 0.12);
}

static void draw_arrow_head(const struct sketch *sketch, struct point from, struct point tip)
{
	const struct point back =
		point_add_scaled((struct point){ 0 }, point_sub(from, tip),
	                         0.9 * sketch->canvas->em / point_distance(from, tip));

	add_corner(sketch, tip);
	add_corner(sketch,
	           (struct point){ tip.x + back.x - back.y / 2, tip.y + back.y + back.x / 2 });
	add_corner(sketch,
	           (struct point){ tip.x + back.x + back.y / 2, tip.y + back.y - back.x / 2 });
	fill(sketch, sketch->canvas->palette->accent, sketch->canvas->palette->accent);
}

static void draw_turn(const struct sketch *sketch, struct vec3 centre, struct vec3 axis)
{
	const struct quat plane = quat_between(VEC3_Z, axis);
	struct point last = { 0 }, before = { 0 };

	for (int i = 0; i <= 44; i++) {
		before = last;
		last = in_room(
			sketch,
			vec3_add(centre,
		                 quat_rotate(plane, (struct vec3){ 1.7 * cos(i * M_PI / 24),
		                                                   1.7 * sin(i * M_PI / 24) })));
		add_corner(sketch, last);
	}
	canvas_stroke(sketch->canvas, sketch->canvas->palette->accent, 0.2);
	draw_arrow_head(sketch, before, last);
}

static void draw_faces(const struct sketch *sketch)
{
	const struct palette *palette = sketch->canvas->palette;
	const struct vec3 axes[] = { VEC3_X, VEC3_Y, VEC3_Z };
	const char *const names[] = { _("front"), _("back"), _("left"),
		                      _("right"), _("top"),  _("bottom") };

	for (int face = 0; face < 6; face++) {
		const struct vec3 normal = vec3_scale(axes[face / 2], face % 2 ? -1 : 1),
				  middle = vec3_times(normal, HALF);
		const struct vec3 u = vec3_times(axes[(face / 2 + 1) % 3], HALF),
				  v = vec3_times(axes[(face / 2 + 2) % 3], HALF);
		const bool is_up = quat_rotate(sketch->pose, normal).z > 0.6;

		if (vec3_dot(quat_rotate(sketch->pose, normal), TOWARDS_EYE) <= 0.05)
			continue;
		for (int corner = 0; corner < 4; corner++)
			add_corner(sketch,
			           on_device(sketch,
			                     vec3_add_scaled(vec3_add_scaled(middle, u,
			                                                     corner < 2 ? 1 : -1),
			                                     v, corner % 3 ? 1 : -1)));
		fill(sketch, is_up ? palette->accent : palette->paper, palette->ink);
		canvas_text(
			sketch->canvas, on_device(sketch, middle), names[face],
			(struct text_style){ 1, is_up ? &palette->paper : NULL, is_up, 0.5, 0.5 });
	}
}

static void draw_wheel(const struct sketch *sketch, double x, double radius)
{
	for (int i = 0; i < 32; i++)
		add_corner(sketch,
		           on_device(sketch,
		                     (struct vec3){ x + radius * cos(i * M_PI / 16), 0,
		                                    radius * (1 + sin(i * M_PI / 16)) - 0.9 }));
	fill(sketch, sketch->canvas->palette->muted, sketch->canvas->palette->ink);
}

void draw_calibration_step(struct canvas *canvas, struct rect area,
                           const Pb__CalibrationProgress *step)
{
	const bool tumbles = strcmp(step->movement, "tumble") == 0,
		   is_wheel = step->device == DEVICE_WHEEL;
	const struct vec3 up = step->up  ? vector_value(step->up)
	                       : tumbles ? (struct vec3){ 0.4, 0.4, 1 }
	                                 : VEC3_Z;
	const struct sketch sketch = { canvas, rect_at(area, 0.5, 0.45),
		                       fmin(area.width / 7, area.height / 4.6),
		                       quat_between(up, VEC3_Z) };
	const double table_z =
		-fmax(fabs(up.x) * HALF.x + fabs(up.y) * HALF.y + fabs(up.z) * HALF.z,
	              is_wheel && up.z > 0.5 ? 0.9 : 0);

	for (int corner = 0; corner < 4 && !tumbles; corner++)
		add_corner(&sketch,
		           in_room(&sketch, (struct vec3){ corner < 2 ? 2.6 : -2.6,
		                                           corner % 3 ? 1.9 : -1.9, table_z }));
	fill(&sketch, canvas->palette->wash, canvas->palette->rule);
	if (tumbles || step->turns != 0)
		draw_turn(&sketch, (struct vec3){ 0, 0, tumbles ? 0 : table_z }, VEC3_Z);
	if (tumbles)
		draw_turn(&sketch, VEC3_ZERO, VEC3_X);
	if (strcmp(step->movement, "roll") == 0) {
		const struct point from = in_room(&sketch, (struct vec3){ -2, -1.2, table_z }),
				   to = in_room(&sketch, (struct vec3){ 2, -1.2, table_z });

		canvas_line(canvas, from, to, canvas->palette->accent, 0.2);
		draw_arrow_head(&sketch, from, to);
	}
	if (is_wheel) {
		draw_wheel(&sketch, 0.7, 0.5);
		draw_wheel(&sketch, -0.7, 0.3);
	}
	draw_faces(&sketch);
	if (!is_wheel) {
		canvas_line(canvas, on_device(&sketch, (struct vec3){ 1.25 }),
		            on_device(&sketch, (struct vec3){ 1.9 }), canvas->palette->warning,
		            0.15);
		canvas_text(canvas, on_device(&sketch, (struct vec3){ 2.25 }), _("laser"),
		            (struct text_style){ 0.9, &canvas->palette->muted, .across = 0.5,
		                                 .down = 0.5 });
	}
}
