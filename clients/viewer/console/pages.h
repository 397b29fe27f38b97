/* The clinician's console and its parts. There is one of each in a program, for as long as it runs.
 */
#pragma once

#include "clients/viewer/ui.h"

GtkWindow *console_open(struct app *app);

/* The devices and the recorder at a glance, and what to do next. */
GtkWidget *state_bar_new(struct app *app);
GtkWidget *patients_page_new(struct app *app);
GtkWidget *examine_page_new(struct app *app);
GtkWidget *history_page_new(struct app *app);
GtkWidget *shapes_page_new(struct app *app);
GtkWidget *calibrate_page_new(struct app *app);

/* Calls `chosen` whenever another exam is picked. */
GtkWidget *chooser_new(struct app *app, listener *chosen, void *data);
Pb__Protocol *chooser_protocol(struct arena *arena);
Pb__ExamKind chooser_kind(void);
void chooser_enable(bool enabled);
GtkWidget *spine_views_new(struct app *app);
GtkWidget *links_new(struct app *app);
