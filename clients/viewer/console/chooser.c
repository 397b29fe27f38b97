/* Which exam or protocol to start, and its settings. */
#include "clients/files/protocols.h"
#include "clients/viewer/console/pages.h"
#include "daemon/core/exam/plan.h"

enum {
	KINDS = EXAM_KIND_SPINE,
	PARTS_MAX = 8
};

static struct {
	struct app *app;
	listener *chosen;
	void *data;
	GtkWidget *what, *about, *shape, *size, *width, *tracing, *level, *repeats, *exercise,
		*parts[PARTS_MAX];
	struct arena arena;
	struct protocol_list protocols;
	const char **shapes;
} chooser;

static const Pb__Protocol *chosen_protocol(void)
{
	const guint place = ui_chosen(chooser.what);

	return place >= KINDS && place - KINDS < chooser.protocols.count
	               ? chooser.protocols.items[place - KINDS]
	               : NULL;
}

Pb__ExamKind chooser_kind(void)
{
	const Pb__Protocol *protocol = chosen_protocol();

	return protocol ? protocol->exams[0]->kind
	                : EXAM_KIND_TRACING + MIN(ui_chosen(chooser.what), KINDS - 1);
}

Pb__Protocol *chooser_protocol(struct arena *arena)
{
	const Pb__Protocol *chosen = chosen_protocol();
	Pb__Protocol *protocol = chosen ? arena_copy(arena, &chosen->base)
	                                : protocol_of(arena, ARENA_NEW(arena, exam_plan));
	Pb__ExamPlan *plan = protocol->exams[0];
	size_t usual;

	for (size_t i = 0; i < protocol->n_exams && ui_chosen(chooser.level) > 0; i++)
		protocol->exams[i]->level = ui_chosen(chooser.level);
	if (chosen)
		return protocol;
	protocol->exercise = gtk_switch_get_active(GTK_SWITCH(chooser.exercise));
	plan->kind = chooser_kind();
	plan->repeats = (uint32_t)ui_value(chooser.repeats);
	plan->parts = arena_array(arena, PARTS_MAX, sizeof(char *));

	const char *const *parts = plan_parts(plan->kind, &usual);

	for (size_t i = 0; parts[i]; i++)
		if (gtk_check_button_get_active(GTK_CHECK_BUTTON(chooser.parts[i])))
			plan->parts[plan->n_parts++] = (char *)parts[i];
	if (plan->kind == EXAM_KIND_TRACING) {
		plan->shape = ARENA_NEW(arena, shape);
		plan->shape->name = arena_text(arena, chooser.shapes[ui_chosen(chooser.shape)]);
		plan->size_mm = ui_value(chooser.size);
		plan->width_mm = ui_value(chooser.width);
	}
	return protocol;
}

/* The description stays readable, since it is needed most during the exam. */
void chooser_enable(bool enabled)
{
	for (GtkWidget *part = chooser.what; part; part = gtk_widget_get_next_sibling(part))
		gtk_widget_set_sensitive(part, enabled || part == chooser.about);
}

static const char *describe(struct arena *arena)
{
	static const char *const abouts[KINDS + 1] = {
		[EXAM_KIND_TRACING] = N_("The patient steers the spot along a path."),
		[EXAM_KIND_REACH] = N_("The patient covers as much of the screen as they can."),
		[EXAM_KIND_RANGE] = N_("The patient turns the head as far as it goes, each way."),
		[EXAM_KIND_POSITION] = N_("With eyes shut, the patient turns away and finds the "
		                          "start again. Tones say when."),
		[EXAM_KIND_PURSUIT] = N_("The patient keeps the spot on a moving ring."),
		[EXAM_KIND_JUMPS] = N_("The patient moves the spot quickly to rings that appear."),
		[EXAM_KIND_SPINE] =
			N_("Put the wheel on C7, press its button, and roll down slowly. Press at "
		           "the sacral dimples, roll on, and hold the button to end."),
	};
	const Pb__Protocol *protocol = chosen_protocol();
	const char *text = "";

	for (size_t i = 0; protocol && i < protocol->n_exams; i++)
		text = arena_printf(arena, "%s%s%zu. %s", text, i ? "\n" : "", i + 1,
		                    kind_label(protocol->exams[i]->kind));
	return protocol ? text : _(abouts[chooser_kind()]);
}

static void show_settings(void *data)
{
	const bool single = !chosen_protocol();
	const Pb__ExamKind kind = chooser_kind();
	struct arena arena = { 0 };
	size_t usual;
	const char *const *part = plan_parts(single ? kind : EXAM_KIND_NONE, &usual);

	for (size_t i = 0; i < PARTS_MAX; i++, part += *part != NULL)
		g_object_set(ui_named(chooser.parts[i], *part ? name_label(*part) : ""), "visible",
		             *part != NULL, "label", *part ? name_label(*part) : "", "active",
		             i < usual, NULL);
	ui_set_text(chooser.about, describe(&arena));
	gtk_spin_button_set_value(GTK_SPIN_BUTTON(chooser.repeats), plan_usual_repeats(kind));
	gtk_widget_set_visible(chooser.tracing, single && kind == EXAM_KIND_TRACING);
	gtk_widget_set_visible(gtk_widget_get_parent(chooser.level),
	                       !single || plan_is_on_screen(kind));
	gtk_widget_set_visible(gtk_widget_get_parent(chooser.repeats), single);
	gtk_widget_set_visible(gtk_widget_get_parent(chooser.exercise), single);
	arena_clear(&arena);
	chooser.chosen(chooser.data);
}

static void list_shapes(void)
{
	const struct app *app = chooser.app;
	struct document_list saved = { 0 };
	struct problem problem;
	size_t count = 0;

	if (app->store)
		documents_find(app->store, DOCUMENT_SHAPE, app->patient.id, &chooser.arena, &saved,
		               &problem);

	const size_t room = saved.count + g_strv_length((char **)shape_names) + 1;
	const char **labels = arena_array(&chooser.arena, room, sizeof(char *));
	g_autofree char *first = g_strdup(gtk_string_list_get_string(
		GTK_STRING_LIST(gtk_drop_down_get_model(GTK_DROP_DOWN(chooser.shape))), 0));

	chooser.shapes = arena_array(&chooser.arena, room, sizeof(char *));
	for (; count + 1 < room; count++) {
		chooser.shapes[count] = count < saved.count ? saved.items[count].name
		                                            : shape_names[count - saved.count];
		labels[count] = name_label(chooser.shapes[count]);
	}
	ui_set_choices(chooser.shape, labels);
	/* A shape that is assigned to the patient is the one to trace. */
	if (g_strcmp0(first, labels[0]) != 0 &&
	    (!first || (saved.count > 0 && saved.items[0].patient_id)))
		gtk_drop_down_set_selected(
			GTK_DROP_DOWN(chooser.shape),
			saved.count > 0 && saved.items[0].patient_id ? 0 : (guint)saved.count + 1);
}

static void list_choices(void *data)
{
	struct app *app = chooser.app;
	struct problem problem;

	arena_clear(&chooser.arena);
	if (!protocols_find(app->store, app->patient.id, &chooser.arena, &chooser.protocols,
	                    &problem))
		protocols_find(NULL, 0, &chooser.arena, &chooser.protocols, &problem);

	const char **labels =
		arena_array(&chooser.arena, KINDS + chooser.protocols.count + 1, sizeof(char *));

	for (size_t i = 0; i < KINDS + chooser.protocols.count; i++)
		labels[i] = i < KINDS ? kind_label(EXAM_KIND_TRACING + i)
		                      : name_label(chooser.protocols.items[i - KINDS]->name);
	ui_set_choices(chooser.what, labels);
	list_shapes();
}

static gboolean show_automatic(GtkSpinButton *number)
{
	if (gtk_spin_button_get_value(number) != 0)
		return false;
	gtk_editable_set_text(GTK_EDITABLE(number), _("auto"));
	return true;
}

static GtkWidget *length_new(double high_mm, double step_mm)
{
	GtkWidget *number = ui_number(0, high_mm, step_mm, 0);

	gtk_spin_button_set_numeric(GTK_SPIN_BUTTON(number), false);
	g_signal_connect(number, "output", G_CALLBACK(show_automatic), NULL);
	show_automatic(GTK_SPIN_BUTTON(number));
	return number;
}

GtkWidget *chooser_new(struct app *app, listener *chosen, void *data)
{
	GtkWidget *parts = ui_column(0, NULL);

	chooser.app = app;
	chooser.chosen = chosen;
	chooser.data = data;
	chooser.what = ui_named(ui_choice(NULL), _("Exam"));
	chooser.about = ui_label("", NULL);
	chooser.shape = ui_choice(NULL);
	chooser.size = length_new(10000, 100);
	chooser.width = length_new(1000, 5);
	chooser.tracing = ui_column(8, ui_field(_("Shape"), chooser.shape),
	                            ui_field(_("Size, mm"), chooser.size),
	                            ui_field(_("Width, mm"), chooser.width), NULL);
	chooser.level = ui_choice(
		(const char *[]){ _("Patient's own"), _("Easy"), _("Medium"), _("Hard"), NULL });
	chooser.repeats = ui_number(1, REPEATS_MAX, 1, 1);
	chooser.exercise = gtk_switch_new();
	for (size_t i = 0; i < PARTS_MAX; i++) {
		chooser.parts[i] = gtk_check_button_new();
		gtk_box_append(GTK_BOX(parts), chooser.parts[i]);
	}

	GtkWidget *box = ui_column(8, chooser.what, chooser.about, chooser.tracing, parts,
	                           ui_field(_("Difficulty"), chooser.level),
	                           ui_field(_("Trials"), chooser.repeats),
	                           ui_field(_("Exercise only"), chooser.exercise), NULL);

	app_listen(app, CHANGED_RECORDS, box, list_choices, NULL);
	g_signal_connect_swapped(chooser.what, "notify::selected", G_CALLBACK(show_settings), NULL);
	show_settings(NULL);
	return box;
}
