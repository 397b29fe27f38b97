/* The parts of the history page. What they are shown lasts until they are shown something else. */
#pragma once

#include "clients/files/trends.h"
#include "clients/viewer/ui.h"

/* An exam's picture, and its playback. */
GtkWidget *playback_new(struct app *app, GtkWidget *busy_bar);
/* May be NULL. */
void playback_show(const struct stored_exam *exam);

GtkWidget *compare_new(void);
void compare_show(const struct chart *chart);
GtkWidget *trends_new(void);
void trends_show(const struct chart *chart);

/* The buttons for reports and exports. */
GtkWidget *saving_new(struct app *app, GtkWidget *busy_bar);
void saving_show(const struct stored_exam *exam);
