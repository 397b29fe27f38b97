#include "daemon/core/messages/screen.h"

static double *matrix_new(struct arena *arena, const struct vec3 rows[3])
{
	double *elements = arena_array(arena, 9, sizeof(double));

	for (int i = 0; i < 9; i++)
		elements[i] = vec3_at(rows[i / 3], i % 3);
	return elements;
}

Pb__Screen *screen_new(struct arena *arena, const struct screen *screen)
{
	Pb__Screen *message = ARENA_NEW(arena, screen);
	struct vec3 mm_from_image[3];

	message->model = screen->model == SCREEN_PLANE    ? SCREEN_MODEL_PLANE
	                 : screen->model == SCREEN_AFFINE ? SCREEN_MODEL_AFFINE
	                                                  : SCREEN_MODEL_ASSUMED;
	message->distance_mm = screen->distance_mm;
	if (screen->width_mm == 0)
		return message;
	screen_invert(screen->image_from_mm, mm_from_image);
	message->width_mm = screen->width_mm;
	message->height_mm = screen->height_mm;
	message->residual_mm = screen->residual_mm;
	message->image_from_mm = matrix_new(arena, screen->image_from_mm);
	message->mm_from_image = matrix_new(arena, mm_from_image);
	message->n_image_from_mm = message->n_mm_from_image = 9;
	return message;
}

struct screen_size screen_size_value(const Pb__ScreenSize *message)
{
	return (struct screen_size){ message->width_mm,  message->height_mm, message->top_mm,
		                     message->bottom_mm, message->left_mm,   message->right_mm };
}

Pb__ScreenFit *screen_fit_new(struct arena *arena, const struct screen *screen)
{
	Pb__ScreenFit *message = ARENA_NEW(arena, screen_fit);

	message->screen = screen_new(arena, screen);
	message->world_from_screen = quaternion_new(arena, screen->world_from_screen);
	message->centre_mm = vector_new(arena, screen->centre_mm);
	message->affine = arena_array(arena, 2, sizeof(void *));
	for (int row = 0; row < 2; row++)
		message->affine[message->n_affine++] = vector_new(arena, screen->affine[row]);
	message->laser_mm = vector_new(arena, screen->laser_mm);
	message->pointer = vector_new(arena, screen->pointer);
	message->heading = quaternion_new(arena, screen->heading);
	return message;
}

bool screen_fit_value(const Pb__ScreenFit *message, struct screen *screen)
{
	const Pb__Screen *about = message ? message->screen : NULL;

	if (!about || message->n_affine != 2 ||
	    about->n_image_from_mm != (about->width_mm == 0 ? 0 : 9))
		return false;
	*screen = (struct screen){
		.model = about->model == SCREEN_MODEL_PLANE    ? SCREEN_PLANE
		         : about->model == SCREEN_MODEL_AFFINE ? SCREEN_AFFINE
		                                               : SCREEN_ASSUMED,
		.world_from_screen = quaternion_value(message->world_from_screen),
		.centre_mm = vector_value(message->centre_mm),
		.affine = { vector_value(message->affine[0]), vector_value(message->affine[1]) },
		.laser_mm = vector_value(message->laser_mm),
		.width_mm = about->width_mm,
		.height_mm = about->height_mm,
		.distance_mm = about->distance_mm,
		.residual_mm = about->residual_mm,
		.heading = quaternion_value(message->heading),
		.pointer = vector_value(message->pointer),
	};
	for (size_t i = 0; i < about->n_image_from_mm; i += 3)
		screen->image_from_mm[i / 3] =
			(struct vec3){ about->image_from_mm[i], about->image_from_mm[i + 1],
			               about->image_from_mm[i + 2] };

	const struct spot spot = screen_project(screen, QUAT_IDENTITY);

	return isfinite(spot.x_mm + spot.y_mm) && screen->distance_mm > 0;
}
