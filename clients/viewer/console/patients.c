#include "clients/files/links.h"
#include "clients/viewer/console/pages.h"
#include "proto/common/array.h"

enum {
	LISTED_MAX = 100
};

static const char *const sexes[] = { "", "female", "male", "other" };

static struct {
	struct app *app;
	GtkWidget *search, *list, *heading, *name, *born, *reference, *sex, *level, *notes, *save,
		*more, *links;
	struct arena arena;
	struct patient_list found;
	/* Whose details the form holds; 0 for a new patient. */
	int64_t shown_id;
} page;

static GtkTextBuffer *notes_buffer(void)
{
	return gtk_text_view_get_buffer(GTK_TEXT_VIEW(page.notes));
}

static void fill_form(const struct patient_record *patient)
{
	page.shown_id = patient->id;
	ui_set_text(page.heading, patient->id ? _("Patient") : _("New Patient"));
	gtk_button_set_label(GTK_BUTTON(page.save),
	                     patient->id ? _("Save Changes") : _("Add Patient"));
	ui_named(page.save, gtk_button_get_label(GTK_BUTTON(page.save)));
	gtk_widget_set_visible(page.more, patient->id != 0);
	gtk_widget_set_visible(page.links, patient->id != 0);
	gtk_editable_set_text(GTK_EDITABLE(page.name), patient->id ? patient->name : "");
	gtk_editable_set_text(GTK_EDITABLE(page.born), patient->born);
	gtk_editable_set_text(GTK_EDITABLE(page.reference), patient->reference);
	gtk_text_buffer_set_text(notes_buffer(), patient->notes, -1);
	gtk_drop_down_set_selected(GTK_DROP_DOWN(page.level), (guint)patient->level - 1);
	for (guint i = 0; i < ARRAY_SIZE(sexes); i++)
		if (strcmp(sexes[i], patient->sex) == 0)
			gtk_drop_down_set_selected(GTK_DROP_DOWN(page.sex), i);
}

static void show_selected(void *data)
{
	fill_form(&page.app->patient);
}

static void search(void *data)
{
	struct problem problem;

	ui_list_clear(page.list);
	arena_clear(&page.arena);
	page.found = (struct patient_list){ 0 };
	if (page.app->store && !patients_find(page.app->store, ui_text(page.search), LISTED_MAX,
	                                      &page.arena, &page.found, &problem))
		app_toast(page.app, problem.text);
	for (size_t i = 0; i < page.found.count; i++) {
		const struct patient_record *patient = &page.found.items[i];
		GtkWidget *row =
			ui_list_add(page.list, patient->name,
		                    arena_printf(&page.arena, "%s%s%s", patient->born,
		                                 *patient->born && *patient->reference ? " · " : "",
		                                 patient->reference),
		                    patient->has_new_walks ? _("New walk") : NULL);

		if (patient->id == page.app->patient.id)
			gtk_list_box_select_row(GTK_LIST_BOX(page.list), GTK_LIST_BOX_ROW(row));
	}
}

static void choose(size_t index)
{
	if (index < page.found.count)
		app_select_patient(page.app, page.found.items[index].id);
}

static void on_row(GtkListBox *list, GtkListBoxRow *row, void *data)
{
	choose((size_t)gtk_list_box_row_get_index(row));
}

static void choose_first(void *data)
{
	search(NULL);
	choose(0);
}

static void find(void *data)
{
	adw_view_stack_set_visible_child_name(page.app->pages, "patients");
	gtk_widget_grab_focus(page.search);
}

static void add(void *data)
{
	adw_view_stack_set_visible_child_name(page.app->pages, "patients");
	gtk_list_box_unselect_all(GTK_LIST_BOX(page.list));
	fill_form(&PATIENT_RECORD_EMPTY);
	gtk_widget_grab_focus(page.name);
}

static void save(void *data)
{
	g_autofree char *notes = NULL;
	struct problem problem;

	g_object_get(notes_buffer(), "text", &notes, NULL);

	struct patient_record patient = { page.shown_id,
		                          ui_text(page.name),
		                          ui_text(page.born),
		                          sexes[ui_chosen(page.sex)],
		                          ui_text(page.reference),
		                          notes,
		                          (int)ui_chosen(page.level) + 1 };

	if (!app_wrote(page.app, patient_save(page.app->store, &patient, &problem), &problem))
		return;
	app_toast(page.app, page.shown_id ? _("Saved") : _("Patient added"));
	page.shown_id = patient.id;
	app_select_patient(page.app, patient.id);
}

static void erase(void *id)
{
	Pb__Request request = PB__REQUEST__INIT;
	struct problem problem;

	request.command_case = PB__REQUEST__COMMAND_FORGET_PATIENT;
	request.forget_patient = GPOINTER_TO_UINT(id);
	if (app_wrote(page.app,
	              patient_erase(page.app->store, request.forget_patient, &problem) &&
	                      links_publish(page.app->store, &problem),
	              &problem) &&
	    page.app->live.status)
		app_request(page.app, &request, NULL, NULL);
}

static void ask_to_erase(void *data)
{
	g_autofree char *question = g_strdup_printf(_("Erase %s?"), ui_text(page.name));

	ui_confirm(page.app, question,
	           _("All their exams, walks and notes are removed for good. Backups and saved "
	             "reports stay."),
	           _("Erase"), erase, GUINT_TO_POINTER(page.shown_id));
}

static GtkWidget *entry(const char *example)
{
	GtkWidget *widget = g_object_new(GTK_TYPE_ENTRY, "placeholder-text", example, NULL);

	g_signal_connect_swapped(widget, "activate", G_CALLBACK(save), NULL);
	return widget;
}

static GtkWidget *form_new(void)
{
	page.heading = ui_label("", "title-2");
	page.name = entry("");
	page.born = entry(_("YYYY-MM-DD"));
	page.reference = entry(_("The clinic's own number"));
	page.sex = ui_choice(
		(const char *[]){ _("Not given"), _("Female"), _("Male"), _("Other"), NULL });
	page.level = ui_choice((const char *[]){ _("Easy"), _("Medium"), _("Hard"), NULL });
	page.notes =
		g_object_new(GTK_TYPE_TEXT_VIEW, "wrap-mode", GTK_WRAP_WORD_CHAR, "accepts-tab",
	                     false, "left-margin", 8, "top-margin", 8, "height-request", 90, NULL);
	page.save = ui_styled(ui_button("", "app.save-patient"), "suggested-action");
	page.more = ui_row(8, ui_button(_("Examine"), "app.examine"),
	                   ui_button(_("History"), "app.history"), ui_growing(ui_row(0, NULL)),
	                   ui_button(_("Erase…"), "app.erase-patient"), NULL);

	page.links = ui_column(12, gtk_separator_new(GTK_ORIENTATION_HORIZONTAL),
	                       links_new(page.app), NULL);

	GtkWidget *form = ui_column(
		12, page.heading, ui_field(_("Name"), page.name),
		ui_field(_("Date of birth"), page.born), ui_field(_("Reference"), page.reference),
		ui_field(_("Sex"), page.sex), ui_field(_("Difficulty of exams"), page.level),
		ui_label(_("Notes, which no report shows"), NULL),
		g_object_new(GTK_TYPE_FRAME, "child", ui_named(page.notes, _("Notes")), NULL),
		ui_row(8, page.save, page.more, NULL), page.links, NULL);

	return ui_scrolled(g_object_new(ADW_TYPE_CLAMP, "maximum-size", 640, "child",
	                                ui_padded(form, 18), NULL),
	                   0);
}

GtkWidget *patients_page_new(struct app *app)
{
	page.app = app;
	page.search = g_object_new(GTK_TYPE_SEARCH_ENTRY, "placeholder-text",
	                           _("Name, birth or reference"), "hexpand", true, NULL);
	page.list = ui_list(_("Patients"));
	gtk_list_box_set_placeholder(GTK_LIST_BOX(page.list),
	                             ui_padded(ui_label(_("Nobody found"), "dim-label"), 18));
	g_signal_connect_swapped(page.search, "search-changed", G_CALLBACK(search), NULL);
	g_signal_connect_swapped(page.search, "activate", G_CALLBACK(choose_first), NULL);
	g_signal_connect(page.list, "row-activated", G_CALLBACK(on_row), NULL);
	app_add_action(app, "find-patient", "<Control>f", find, NULL);
	app_add_action(app, "add-patient", "<Control>n", add, NULL);
	app_add_action(app, "save-patient", NULL, save, NULL);
	app_add_action(app, "erase-patient", NULL, ask_to_erase, NULL);

	GtkWidget *side = ui_column(0,
	                            ui_padded(ui_row(6, ui_named(page.search, _("Find a patient")),
	                                             ui_button(_("New"), "app.add-patient"), NULL),
	                                      8),
	                            ui_scrolled(page.list, 340), NULL);
	GtkWidget *content =
		ui_row(0, side, gtk_separator_new(GTK_ORIENTATION_VERTICAL), form_new(), NULL);

	gtk_widget_set_hexpand(side, false);
	app_listen(app, CHANGED_RECORDS, content, search, NULL);
	app_listen(app, CHANGED_PATIENT, content, show_selected, NULL);
	return ui_needs_records(app, content, false);
}
