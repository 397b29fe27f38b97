/* The links by which a patient's phone sends walks. */
#include "clients/files/links.h"

#include "clients/draw/report.h"
#include "clients/draw/walk.h"
#include "clients/viewer/console/pages.h"

static struct {
	struct app *app;
	GtkWidget *state, *seconds;
	struct arena arena;
	struct new_link made;
} view;

static void paint(void *data, struct canvas *canvas, struct rect area)
{
	draw_code(canvas, area, view.made.url);
}

static void save_sheet(void *data, const char *path)
{
	struct problem problem;

	if (path)
		app_toast(view.app,
		          report_link(&view.made, path, &problem) ? _("Saved") : problem.text);
}

static void ask_where(void *data)
{
	ui_choose_file(view.app, _("Save the Sheet"), "walk-link.pdf", save_sheet, NULL);
}

static void make(void *data)
{
	struct app *app = view.app;
	struct problem problem;

	arena_clear(&view.arena);
	if (!app_wrote(app,
	               link_make(app->store, app->patient.id, LINK_DAYS_DEFAULT,
	                         (int)ui_value(view.seconds), NULL, &view.arena, &view.made,
	                         &problem),
	               &problem))
		return;

	GtkWidget *code = ui_picture(_("QR code"), paint, NULL),
		  *url = ui_label(view.made.url, NULL),
		  *save = gtk_button_new_with_label(_("Save as PDF…"));

	gtk_widget_set_size_request(code, 360, 360);
	gtk_label_set_selectable(GTK_LABEL(url), true);
	g_signal_connect_swapped(save, "clicked", G_CALLBACK(ask_where), NULL);
	ui_dialog(app, _("Link for Walks"),
	          ui_column(12,
	                    ui_label(_("Let the patient scan this now, or print it. It cannot be "
	                               "shown again."),
	                             NULL),
	                    code, save, url, NULL));
}

/* Returns when the last of them expires, or 0. */
static int64_t each_open_link(bool revoke)
{
	struct app *app = view.app;
	struct link_list links = { 0 };
	struct arena arena = { 0 };
	struct problem problem;
	bool ok = !app->store || !app->patient.id ||
	          links_find(app->store, app->patient.id, NULL, &arena, &links, &problem);
	int64_t until_s = 0;

	for (size_t i = 0; ok && i < links.count; i++)
		if (link_is_open(&links.items[i], time(NULL))) {
			until_s = MAX(until_s, links.items[i].expires_s);
			ok = !revoke || link_revoke(app->store, links.items[i].id, &problem);
		}
	arena_clear(&arena);
	if (revoke)
		app_wrote(app, ok && links_publish(app->store, &problem), &problem);
	return until_s;
}

static void revoke_all(void *data)
{
	each_open_link(true);
}

static void update(void *data)
{
	const int64_t until_s = each_open_link(false);
	struct arena arena = { 0 };

	ui_set_text(view.state, until_s ? arena_printf(&arena, _("Open until %s"),
	                                               time_text(&arena, until_s, "%F"))
	                                : _("No link"));
	app_enable(view.app, "revoke-links", until_s != 0);
	arena_clear(&arena);
}

GtkWidget *links_new(struct app *app)
{
	view.app = app;
	view.state = ui_label("", "dim-label");
	view.seconds = ui_named(ui_number(5, 600, 5, WALK_S_DEFAULT), _("Seconds to walk"));
	app_add_action(app, "make-link", NULL, make, NULL);
	app_add_action(app, "revoke-links", NULL, revoke_all, NULL);
	app_listen(app, CHANGED_RECORDS, view.state, update, NULL);
	return ui_row(
		8,
		ui_growing(ui_column(0, ui_label(_("Walks at Home"), "heading"), view.state, NULL)),
		view.seconds, gtk_label_new(_("seconds")),
		ui_button(_("New Link…"), "app.make-link"),
		ui_button(_("Withdraw"), "app.revoke-links"), NULL);
}
