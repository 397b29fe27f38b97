/* The state directory: each device's calibration, and the screens. All is read at the start. */
#pragma once

#include "daemon/core/messages/calibration.h"
#include "daemon/core/messages/screen.h"
#include "daemon/devices/device.h"
#include "daemon/service/writer.h"

struct shelf_entry {
	struct shelf_entry *next;
	char name[48];
	struct calibration calibration;
	/* Why its file could not be read. It is then not overwritten unasked. */
	struct problem fault;
};

/* Starts zeroed. */
struct shelf {
	const char *dir;
	struct writer *writer;
	struct shelf_entry *entries;
	struct arena arena;
	Pb__ScreenSizes *screens;
	bool screens_damaged;
};

/* Fails only without memory: a file that cannot be read is logged and left alone. */
bool shelf_open(struct shelf *shelf, sd_event *loop, const char *dir);
void shelf_close(struct shelf *shelf);

/* An unknown device gets an entry that changes nothing. Entries last as long as the shelf. */
struct shelf_entry *shelf_find(struct shelf *shelf, const struct device *device);

/* Writes the file. The entry is the caller's to change, once that has worked. */
void shelf_save(struct shelf *shelf, const struct shelf_entry *entry,
                const struct calibration *calibration, bool simulated, write_done *done,
                void *data);

/* An empty name means the screen that was calibrated last. NULL if there is none. */
const Pb__ScreenSize *shelf_screen_size(const struct shelf *shelf, const char *name);
void shelf_save_screen(struct shelf *shelf, const Pb__ScreenSize *size, const struct screen *screen,
                       write_done *done, void *data);
