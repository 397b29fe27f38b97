/* The parts of ui.h that stand in for a page, or over it. */
#include "clients/viewer/ui.h"

struct gate {
	struct app *app;
	GtkWidget *stack, *content, *notice;
	bool needs_patient;
};

static void update_gate(void *data)
{
	const struct gate *gate = data;
	const struct app *app = gate->app;
	g_autofree char *why = g_markup_escape_text(
		app->store ? _("Choose one under Patients.") : app->store_problem.text, -1);

	g_object_set(gate->notice, "title",
	             app->store ? _("No Patient Selected") : _("No Records Here"), "description",
	             why, NULL);
	gtk_stack_set_visible_child(GTK_STACK(gate->stack),
	                            app->store && (app->patient.id || !gate->needs_patient)
	                                    ? gate->content
	                                    : gate->notice);
}

GtkWidget *ui_needs_records(struct app *app, GtkWidget *content, bool needs_patient)
{
	struct gate *gate = g_new(struct gate, 1);

	*gate = (struct gate){ app, gtk_stack_new(), content,
		               g_object_new(ADW_TYPE_STATUS_PAGE, "icon-name",
		                            "avatar-default-symbolic", NULL),
		               needs_patient };
	gtk_stack_add_child(GTK_STACK(gate->stack), gate->content);
	gtk_stack_add_child(GTK_STACK(gate->stack), gate->notice);
	g_object_set_data_full(G_OBJECT(gate->stack), "gate", gate, g_free);
	app_listen(app, CHANGED_RECORDS, gate->stack, update_gate, gate);
	return gate->stack;
}

void ui_confirm(struct app *app, const char *question, const char *detail, const char *answer,
                listener *confirmed, void *data)
{
	AdwMessageDialog *dialog =
		ADW_MESSAGE_DIALOG(adw_message_dialog_new(app->console, question, detail));

	adw_message_dialog_add_responses(dialog, "cancel", _("Cancel"), "yes", answer, NULL);
	adw_message_dialog_set_response_appearance(dialog, "yes", ADW_RESPONSE_DESTRUCTIVE);
	adw_message_dialog_set_default_response(dialog, "cancel");
	g_signal_connect_swapped(dialog, "response::yes", G_CALLBACK(confirmed), data);
	gtk_window_present(GTK_WINDOW(dialog));
}

void ui_dialog(struct app *app, const char *title, GtkWidget *content)
{
	gtk_window_present(g_object_new(
		GTK_TYPE_DIALOG, "transient-for", app->console, "modal", true, "use-header-bar",
		true, "title", title, "default-width", 480, "child", ui_padded(content, 24), NULL));
}

struct choosing {
	path_taker *chosen;
	void *data;
};

static void on_response(GtkNativeDialog *dialog, int response, void *data)
{
	g_autofree struct choosing *choosing = data;
	g_autoptr(GFile) file = response == GTK_RESPONSE_ACCEPT
	                                ? gtk_file_chooser_get_file(GTK_FILE_CHOOSER(dialog))
	                                : NULL;

	choosing->chosen(choosing->data, file ? g_file_peek_path(file) : NULL);
	g_object_unref(dialog);
}

void ui_choose_file(struct app *app, const char *title, const char *name, path_taker *chosen,
                    void *data)
{
	GtkFileChooserNative *dialog = gtk_file_chooser_native_new(
		title, app->console,
		*name ? GTK_FILE_CHOOSER_ACTION_SAVE : GTK_FILE_CHOOSER_ACTION_SELECT_FOLDER, NULL,
		NULL);

	if (*name)
		gtk_file_chooser_set_current_name(GTK_FILE_CHOOSER(dialog), name);
	g_signal_connect(dialog, "response", G_CALLBACK(on_response),
	                 g_memdup2(&(struct choosing){ chosen, data }, sizeof(struct choosing)));
	gtk_native_dialog_set_modal(GTK_NATIVE_DIALOG(dialog), true);
	gtk_native_dialog_show(GTK_NATIVE_DIALOG(dialog));
}
