/* Short ways to make the widgets that every page uses. Text is never taken as markup. */
#pragma once

#include "clients/viewer/app.h"

/* The children end with NULL. */
G_GNUC_NULL_TERMINATED GtkWidget *ui_column(int spacing, ...);
G_GNUC_NULL_TERMINATED GtkWidget *ui_row(int spacing, ...);
/* These four return the widget that they are given. */
GtkWidget *ui_padded(GtkWidget *widget, int margin);
GtkWidget *ui_styled(GtkWidget *widget, const char *style);
GtkWidget *ui_growing(GtkWidget *widget);
GtkWidget *ui_named(GtkWidget *widget, const char *name);

/* It wraps. The style may be NULL. */
GtkWidget *ui_label(const char *text, const char *style);
void ui_set_text(GtkWidget *label, const char *text);
GtkWidget *ui_button(const char *text, const char *action);
/* A control with its name before it. */
GtkWidget *ui_field(const char *name, GtkWidget *control);
GtkWidget *ui_number(double low, double high, double step, double value);
double ui_value(GtkWidget *number);
const char *ui_text(GtkWidget *entry);

/* The texts end with NULL, and may be NULL. */
GtkWidget *ui_choice(const char *const *texts);
/* Keeps the chosen text chosen, if it is still there. */
void ui_set_choices(GtkWidget *choice, const char *const *texts);
guint ui_chosen(GtkWidget *choice);

/* Of a fixed width, scrolling if need be. With a width of 0 it takes all that there is. */
GtkWidget *ui_scrolled(GtkWidget *child, int width);
GtkWidget *ui_list(const char *name);
/* `badge` may be NULL. */
GtkWidget *ui_list_add(GtkWidget *list, const char *title, const char *subtitle, const char *badge);
/* Above that row. */
void ui_list_heading(GtkListBoxRow *row, const char *heading);
void ui_list_clear(GtkWidget *list);

typedef void painter(void *data, struct canvas *canvas, struct rect area);
/* In the colours of the desktop's light or dark style. */
GtkWidget *ui_picture(const char *name, painter *paint, void *data);
/* A listener for a widget. */
void ui_redraw(void *widget);

GtkWidget *ui_scores(void);
/* Without the details. `result` may be NULL, and gives the flags. */
void ui_set_scores(GtkWidget *grid, Pb__Score *const *scores, size_t count,
                   const Pb__ExamResult *result);

/* A stack that shows the content when there is a database, and a patient if one is needed. */
GtkWidget *ui_needs_records(struct app *app, GtkWidget *content, bool needs_patient);
/* Calls `confirmed` only after the destructive answer. */
void ui_confirm(struct app *app, const char *question, const char *detail, const char *answer,
                listener *confirmed, void *data);
void ui_dialog(struct app *app, const char *title, GtkWidget *content);

/* The path is NULL if nothing was chosen. */
typedef void path_taker(void *data, const char *path);
/* Asks where to save a file of that name, or with an empty name for a folder. */
void ui_choose_file(struct app *app, const char *title, const char *name, path_taker *chosen,
                    void *data);
