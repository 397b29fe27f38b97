#include "daemon/service/shelf.h"

#include <dirent.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "proto/common/log.h"
#include "proto/message/json.h"

#define SCREENS_NAME "screens"
#define SUFFIX ".json"

enum {
	SCREENS_FORMAT = 1,
	SCREENS_MAX = 32
};

struct path {
	char text[PATH_MAX];
};

static struct path path_of(const struct shelf *shelf, const char *name)
{
	struct path path;

	snprintf(path.text, sizeof(path.text), "%s/%s" SUFFIX, shelf->dir, name);
	return path;
}

static struct shelf_entry *add_entry(struct shelf *shelf, const char *name, int length)
{
	struct shelf_entry *entry = calloc(1, sizeof(*entry));

	if (!entry)
		abort();
	snprintf(entry->name, sizeof(entry->name), "%.*s", length, name);
	calibration_init(&entry->calibration);
	entry->next = shelf->entries;
	shelf->entries = entry;
	return entry;
}

static void read_entry(const struct shelf *shelf, struct shelf_entry *entry)
{
	const struct path path = path_of(shelf, entry->name);
	struct arena arena = { 0 };
	const Pb__Calibration *message =
		message_file_read(&arena, &pb__calibration__descriptor, path.text, &entry->fault);

	if (message && !calibration_value(message, &entry->calibration, &entry->fault))
		problem_within(&entry->fault, path.text);
	if (entry->fault.text[0]) {
		problem_within(&entry->fault, "its calibration cannot be used; calibrate it again");
		log_line(LOG_WARNING, entry->name, "%s", entry->fault.text);
	}
	arena_clear(&arena);
}

static void read_screens(struct shelf *shelf)
{
	const struct path path = path_of(shelf, SCREENS_NAME);
	struct problem problem;

	if (access(path.text, F_OK) < 0)
		return;

	Pb__ScreenSizes *screens = message_file_read(&shelf->arena, &pb__screen_sizes__descriptor,
	                                             path.text, &problem);

	if (screens && screens->format == SCREENS_FORMAT) {
		shelf->screens = screens;
		return;
	}
	if (screens)
		problem_set(&problem, "%s has format %u, which this sensord does not know",
		            path.text, screens->format);
	log_line(LOG_WARNING, "screen", "%s", problem.text);
	shelf->screens_damaged = true;
}

bool shelf_open(struct shelf *shelf, sd_event *loop, const char *dir)
{
	DIR *files = opendir(dir);
	const struct dirent *file;

	shelf->dir = dir;
	shelf->screens = ARENA_NEW(&shelf->arena, screen_sizes);
	read_screens(shelf);
	while (files && (file = readdir(files))) {
		const char *name = file->d_name, *suffix = strrchr(name, '.');

		if (suffix && strcmp(suffix, SUFFIX) == 0 &&
		    (strncmp(name, "head-", 5) == 0 || strncmp(name, "wheel-", 6) == 0))
			read_entry(shelf, add_entry(shelf, name, (int)(suffix - name)));
	}
	if (files)
		closedir(files);
	shelf->writer = writer_new(loop);
	return shelf->writer != NULL;
}

void shelf_close(struct shelf *shelf)
{
	writer_free(&shelf->writer);
	arena_clear(&shelf->arena);
	while (shelf->entries) {
		struct shelf_entry *next = shelf->entries->next;

		free(shelf->entries);
		shelf->entries = next;
	}
}

struct shelf_entry *shelf_find(struct shelf *shelf, const struct device *device)
{
	char name[sizeof(shelf->entries->name)];
	const int length = snprintf(name, sizeof(name), "%s-%s", device_name(device),
	                            device->serial[0] ? device->serial : "replay");

	for (struct shelf_entry *entry = shelf->entries; entry; entry = entry->next)
		if (strcmp(entry->name, name) == 0)
			return entry;
	return add_entry(shelf, name, length);
}

void shelf_save(struct shelf *shelf, const struct shelf_entry *entry,
                const struct calibration *calibration, bool simulated, write_done *done, void *data)
{
	struct arena arena = { 0 };

	writer_queue(
		shelf->writer, path_of(shelf, entry->name).text,
		message_to_text(&arena, &calibration_new(&arena, calibration, simulated)->base),
		entry->fault.text[0] != '\0', done, data);
	arena_clear(&arena);
}

const Pb__ScreenSize *shelf_screen_size(const struct shelf *shelf, const char *name)
{
	for (size_t i = 0; i < shelf->screens->n_screens; i++)
		if (!*name || strcmp(shelf->screens->screens[i]->name, name) == 0)
			return shelf->screens->screens[i];
	return NULL;
}

void shelf_save_screen(struct shelf *shelf, const Pb__ScreenSize *size, const struct screen *screen,
                       write_done *done, void *data)
{
	struct arena arena = { 0 };
	Pb__ScreenSizes *screens = ARENA_NEW(&arena, screen_sizes);

	screens->format = SCREENS_FORMAT;
	screens->fit = screen_fit_new(&arena, screen);
	screens->screens = arena_array(&arena, SCREENS_MAX, sizeof(void *));
	screens->screens[screens->n_screens++] = arena_copy(&arena, &size->base);
	for (size_t i = 0; i < shelf->screens->n_screens && screens->n_screens < SCREENS_MAX; i++)
		if (strcmp(shelf->screens->screens[i]->name, size->name) != 0)
			screens->screens[screens->n_screens++] =
				arena_copy(&arena, &shelf->screens->screens[i]->base);
	writer_queue(shelf->writer, path_of(shelf, SCREENS_NAME).text,
	             message_to_text(&arena, &screens->base), shelf->screens_damaged, done, data);
	arena_clear(&shelf->arena);
	shelf->arena = arena;
	shelf->screens = screens;
	shelf->screens_damaged = false;
}
