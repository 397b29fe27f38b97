#include "build.h"
#include "clients/viewer/console/pages.h"
#include "clients/viewer/screen.h"
#include "proto/common/array.h"

static struct {
	struct app *app;
	GtkWidget *title;
	GMenu *screens;
	GtkWindow *patient_window;
} console;

static const struct {
	const char *name, *title, *icon, *keys;
	GtkWidget *(*make)(struct app *app);
} pages[] = {
	{ "patients", N_("Patients"), "system-users-symbolic", "<Alt>1", patients_page_new },
	{ "examine", N_("Examine"), "media-playback-start-symbolic", "<Alt>2", examine_page_new },
	{ "history", N_("History"), "document-open-recent-symbolic", "<Alt>3", history_page_new },
	{ "shapes", N_("Shapes"), "document-edit-symbolic", "<Alt>4", shapes_page_new },
	{ "calibrate", N_("Calibrate"), "find-location-symbolic", "<Alt>5", calibrate_page_new },
};

static void show_page(void *name)
{
	adw_view_stack_set_visible_child_name(console.app->pages, name);
}

/* An exam that begins elsewhere comes to the front, unless something is being edited. */
static void follow_exam(void *data)
{
	static uint32_t number;
	const Pb__Exam *exam = console.app->live.exam;

	if (exam && exam->number != number && exam->state == EXAM_STATE_RUNNING &&
	    strcmp(adw_view_stack_get_visible_child_name(console.app->pages), "shapes") != 0)
		show_page("examine");
	number = exam ? exam->number : 0;
}

static void update_title(void *data)
{
	const struct patient_record *patient = &console.app->patient;

	ui_set_text(console.title, patient->id ? patient->name : _("No patient selected"));
}

static void open_screen(GSimpleAction *action, GVariant *monitor, void *data)
{
	if (console.patient_window)
		gtk_window_destroy(console.patient_window);
	g_set_weak_pointer(&console.patient_window,
	                   patient_window_open(console.app, g_variant_get_int32(monitor)));
	gtk_application_inhibit(GTK_APPLICATION(console.app->gtk), console.patient_window,
	                        GTK_APPLICATION_INHIBIT_IDLE, _("The patient's screen is open"));
}

static void close_screen(void *data)
{
	if (console.patient_window)
		gtk_window_destroy(console.patient_window);
}

static void list_screens(GListModel *monitors)
{
	g_menu_remove_all(console.screens);
	for (guint i = 0; i < g_list_model_get_n_items(monitors); i++) {
		g_autoptr(GdkMonitor) monitor = g_list_model_get_item(monitors, i);
		const char *model = gdk_monitor_get_model(monitor);
		g_autofree char *text = g_strdup_printf(_("Full Screen on Display %u (%s)"), i + 1,
		                                        model ? model : "?");
		g_autofree char *action = g_strdup_printf("app.screen(%u)", i + 1);

		g_menu_append(console.screens, text, action);
	}
	g_menu_append(console.screens, _("In a Window"), "app.screen(-1)");
	g_menu_append(console.screens, _("Close"), "app.close-screen");
}

static GtkWidget *screen_button(struct app *app)
{
	GListModel *monitors = gdk_display_get_monitors(gdk_display_get_default());
	const GActionEntry entry = { "screen", open_screen, "i" };

	console.screens = g_menu_new();
	list_screens(monitors);
	g_signal_connect(monitors, "items-changed", G_CALLBACK(list_screens), NULL);
	g_action_map_add_action_entries(G_ACTION_MAP(app->gtk), &entry, 1, NULL);
	app_add_action(app, "close-screen", NULL, close_screen, NULL);
	return ui_named(g_object_new(GTK_TYPE_MENU_BUTTON, "label", _("Patient's Screen"),
	                             "menu-model", console.screens, NULL),
	                _("Patient's Screen"));
}

static void show_about(void *data)
{
	adw_show_about_window(
		console.app->console, "application-name", "sensord", "application-icon",
		"sensord-view", "version", SENSORD_VERSION, "comments",
		_("sensord measures and does not diagnose. It is not a certified medical device."),
		NULL);
}

static void show_keys(void *data)
{
	static const char *const keys[][2] = {
		{ "F5", N_("Start the exam") },
		{ "F6", N_("Pause or resume") },
		{ "F7", N_("Repeat the trial") },
		{ "F8 Page_Down", N_("Next trial or calibration step") },
		{ "F9", N_("Abort") },
		{ "F4", N_("Recentre") },
		{ "<Control>f", N_("Find a patient") },
		{ "<Control>n", N_("Add a patient") },
		{ "<Control>p", N_("Save the visit as PDF") },
		{ "<Alt>1...5", N_("Go to a page") },
		{ "<Control>z", N_("Undo in the shape editor") },
	};
	GtkWidget *list = ui_column(8, NULL);

	for (size_t i = 0; i < ARRAY_SIZE(keys); i++)
		gtk_box_append(GTK_BOX(list),
		               ui_field(_(keys[i][1]), gtk_shortcut_label_new(keys[i][0])));
	ui_dialog(console.app, _("Keyboard Shortcuts"), list);
}

static void set_sound(GSimpleAction *action, GVariant *on, void *data)
{
	console.app->muted = !g_variant_get_boolean(on);
	g_simple_action_set_state(action, on);
}

static void quit(void *data)
{
	gtk_window_close(console.app->console);
}

static GtkWidget *main_menu(struct app *app)
{
	const GActionEntry sound = { "sound", NULL, NULL, app->muted ? "false" : "true",
		                     set_sound };
	g_autoptr(GMenu) menu = g_menu_new();

	g_action_map_add_action_entries(G_ACTION_MAP(app->gtk), &sound, 1, NULL);
	app_add_action(app, "keys", "<Control>question F1", show_keys, NULL);
	app_add_action(app, "about", NULL, show_about, NULL);
	app_add_action(app, "quit", "<Control>q", quit, NULL);
	g_menu_append(menu, _("Sound Cues"), "app.sound");
	g_menu_append(menu, _("Keyboard Shortcuts"), "app.keys");
	g_menu_append(menu, _("About sensord"), "app.about");
	return ui_named(g_object_new(GTK_TYPE_MENU_BUTTON, "icon-name", "open-menu-symbolic",
	                             "menu-model", menu, "primary", true, NULL),
	                _("Main Menu"));
}

/* libadwaita 1.2 leaves the pages that are not on show for a screen reader to find. */
static void hide_unless_mapped(GtkWidget *page)
{
	gtk_accessible_update_state(GTK_ACCESSIBLE(page), GTK_ACCESSIBLE_STATE_HIDDEN,
	                            !gtk_widget_get_mapped(page), -1);
}

GtkWindow *console_open(struct app *app)
{
	AdwHeaderBar *header = ADW_HEADER_BAR(adw_header_bar_new());

	console.app = app;
	app->pages = g_object_new(ADW_TYPE_VIEW_STACK, "vexpand", true, NULL);
	app->toasts = g_object_new(ADW_TYPE_TOAST_OVERLAY, "child", app->pages, NULL);
	for (size_t i = 0; i < ARRAY_SIZE(pages); i++) {
		GtkWidget *page = pages[i].make(app);

		hide_unless_mapped(page);
		g_signal_connect_after(page, "map", G_CALLBACK(hide_unless_mapped), NULL);
		g_signal_connect_after(page, "unmap", G_CALLBACK(hide_unless_mapped), NULL);
		adw_view_stack_add_titled_with_icon(app->pages, page, pages[i].name,
		                                    _(pages[i].title), pages[i].icon);
		app_add_action(app, pages[i].name, pages[i].keys, show_page, (void *)pages[i].name);
	}
	if (!app->store)
		show_page("examine");
	app_listen(app, CHANGED_EXAM, GTK_WIDGET(app->pages), follow_exam, NULL);

	console.title = g_object_new(GTK_TYPE_LABEL, "ellipsize", PANGO_ELLIPSIZE_END,
	                             "max-width-chars", 26, "margin-start", 8, NULL);
	app_listen(app, CHANGED_RECORDS, console.title, update_title, NULL);
	adw_header_bar_pack_start(header, ui_styled(console.title, "heading"));
	adw_header_bar_set_title_widget(header, g_object_new(ADW_TYPE_VIEW_SWITCHER, "stack",
	                                                     app->pages, "policy",
	                                                     ADW_VIEW_SWITCHER_POLICY_WIDE, NULL));
	adw_header_bar_pack_end(header, main_menu(app));
	adw_header_bar_pack_end(header, screen_button(app));
	app->console = g_object_new(
		ADW_TYPE_APPLICATION_WINDOW, "application", app->gtk, "title", "sensord",
		"default-width", 1280, "default-height", 700, "content",
		ui_column(0, header, state_bar_new(app),
	                  gtk_separator_new(GTK_ORIENTATION_HORIZONTAL), app->toasts, NULL),
		NULL);
	gtk_window_present(app->console);
	return app->console;
}
