#include "clients/draw/report.h"
#include "clients/files/exports.h"
#include "clients/viewer/history/history.h"
#include "clients/viewer/history/job.h"
#include "proto/common/array.h"
#include "proto/common/files.h"

enum what {
	VISIT,
	PROGRESS,
	SCORES_CSV,
	SCORES_JSON,
	SAMPLES,
	PICTURE,
	FHIR,
	BIDS
};

/* A file's name tells nobody who the patient is. */
static const struct {
	const char *action, *label, *name;
} kinds[] = {
	[VISIT] = { "save-visit", N_("Visit PDF"), "visit.pdf" },
	[PROGRESS] = { "save-progress", N_("Progress PDF"), "progress.pdf" },
	[SCORES_CSV] = { "export-csv", N_("All Scores as CSV"), "scores.csv" },
	[SCORES_JSON] = { "export-json", N_("All Scores as JSON"), "scores.json" },
	[SAMPLES] = { "export-samples", N_("This Exam's Raw Samples"), "samples.csv" },
	[PICTURE] = { "export-picture", N_("This Exam as a Picture"), "exam.png" },
	[FHIR] = { "export-fhir", N_("This Visit as FHIR"), "fhir.json" },
	[BIDS] = { "export-bids", N_("All Recordings as BIDS"), "" },
};

struct saving {
	struct job job;
	enum what what;
	int64_t patient_id, exam_id;
	char day[sizeof("YYYY-MM-DD")];
	bool anonymous;
	char *path;
};

static struct {
	struct app *app;
	GtkWidget *busy_bar;
	const struct stored_exam *exam;
} view;

static bool write_chart(const struct saving *saving, struct store *store, struct chart *chart,
                        struct arena *arena, struct problem *problem)
{
	const struct stored_exam *exam = chart->exams.items;
	struct references references;

	for (size_t i = 0; i < chart->exams.count; i++)
		exam = chart->exams.items[i].id == saving->exam_id ? &chart->exams.items[i] : exam;
	switch (saving->what) {
	case VISIT:
		return references_read(NULL, arena, &references, problem) &&
		       report_visit(chart, saving->day, &references, saving->path, problem);
	case PROGRESS:
		return references_read(NULL, arena, &references, problem) &&
		       report_progress(chart, &references, saving->path, problem);
	case SAMPLES:
		return samples_export(store, exam, 0, saving->path, false, problem);
	case PICTURE:
		return report_exam(exam, saving->path, problem);
	case FHIR:
		chart->exams = exams_of_visit(&chart->exams, saving->day);
		return fhir_export(chart, saving->path, problem);
	case BIDS:
		return bids_export(store, chart, saving->path, problem);
	default:
		return scores_export(chart, saving->path, saving->what == SCORES_JSON, problem);
	}
}

static bool work(struct job *job, struct store *store, struct problem *problem)
{
	const struct saving *saving = (struct saving *)job;
	struct arena arena = { 0 };
	struct chart chart;
	bool ok = (!same_file(saving->path, store_path(store)) ||
	           problem_set(problem, "that would overwrite the database itself")) &&
	          chart_load(store, saving->patient_id, NULL, &arena, &chart, problem);

	if (ok && (saving->anonymous || saving->what == BIDS))
		chart_anonymise(&chart);
	ok = ok && write_chart(saving, store, &chart, &arena, problem);
	arena_clear(&arena);
	return ok;
}

static void done(struct job *job, bool ok)
{
	struct saving *saving = (struct saving *)job;

	if (ok) {
		g_autofree char *name = g_filename_display_name(saving->path),
				*text = g_strdup_printf(_("Saved %s"), name);

		app_toast(view.app, text);
	}
	g_free(saving->path);
	g_free(saving);
}

static void save_at(void *data, const char *path)
{
	struct saving *saving = data;

	saving->path = g_strdup(path);
	if (path)
		job_start(&saving->job, view.app, view.busy_bar);
	else
		done(&saving->job, false);
}

static void ask_where(void *what)
{
	/* Showing the page brings it up to date. */
	adw_view_stack_set_visible_child_name(view.app->pages, "history");
	if (!view.exam || view.exam->patient_id != view.app->patient.id)
		return;

	g_autoptr(GVariant) anonymous =
		g_action_group_get_action_state(G_ACTION_GROUP(view.app->gtk), "anonymous");
	struct saving *saving = g_new(struct saving, 1);

	*saving = (struct saving){ { work, done },
		                   GPOINTER_TO_INT(what),
		                   view.exam->patient_id,
		                   view.exam->id,
		                   .anonymous = g_variant_get_boolean(anonymous) };
	g_strlcpy(saving->day, view.exam->day, sizeof(saving->day));

	g_autofree char *name =
		g_strdup_printf("%s-patient-%lld-%s", saving->day, (long long)saving->patient_id,
	                        kinds[saving->what].name);

	ui_choose_file(view.app, _(kinds[saving->what].label), saving->what == BIDS ? "" : name,
	               save_at, saving);
}

void saving_show(const struct stored_exam *exam)
{
	view.exam = exam;
}

GtkWidget *saving_new(struct app *app, GtkWidget *busy_bar)
{
	const GActionEntry anonymous = { "anonymous", .state = "false" };
	g_autoptr(GMenu) menu = g_menu_new();
	g_autoptr(GMenu) options = g_menu_new();

	view.app = app;
	view.busy_bar = busy_bar;
	g_action_map_add_action_entries(G_ACTION_MAP(app->gtk), &anonymous, 1, NULL);
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++) {
		g_autofree char *action = g_strconcat("app.", kinds[i].action, NULL);

		app_add_action(app, kinds[i].action, i == VISIT ? "<Control>p" : NULL, ask_where,
		               GSIZE_TO_POINTER(i));
		if (i > PROGRESS)
			g_menu_append(menu, _(kinds[i].label), action);
	}
	g_menu_append(options, _("Leave Out Who the Patient Is"), "app.anonymous");
	g_menu_append_section(menu, NULL, G_MENU_MODEL(options));
	return ui_row(
		6,
		ui_styled(ui_button(_(kinds[VISIT].label), "app.save-visit"), "suggested-action"),
		ui_button(_(kinds[PROGRESS].label), "app.save-progress"),
		ui_named(g_object_new(GTK_TYPE_MENU_BUTTON, "label", _("Export"), "menu-model",
	                              menu, NULL),
	                 _("Export")),
		NULL);
}
