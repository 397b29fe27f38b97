#include <glib-unix.h>
#include <locale.h>
#include <malloc.h>
#include <sys/stat.h>

#include "clients/viewer/console/pages.h"
#include "clients/viewer/screen.h"
#include "proto/common/options.h"

static gboolean on_signal(void *quit)
{
	*(bool *)quit = true;
	return G_SOURCE_CONTINUE;
}

static void run(struct app *app, bool is_patients, int monitor)
{
	bool quit = false;

	app->gtk = adw_application_new(NULL, G_APPLICATION_NON_UNIQUE);
	g_application_register(G_APPLICATION(app->gtk), NULL, NULL);
	gtk_window_set_default_icon_name("sensord-view");
	g_unix_signal_add(SIGTERM, on_signal, &quit);
	g_unix_signal_add(SIGINT, on_signal, &quit);

	GtkWindow *window = is_patients ? patient_window_open(app, monitor) : console_open(app);

	/* Nobody touches a key or the mouse during an exam. */
	if (is_patients)
		gtk_application_inhibit(GTK_APPLICATION(app->gtk), window,
		                        GTK_APPLICATION_INHIBIT_IDLE,
		                        _("The patient's screen is open"));
	g_object_ref(window);
	while (app->jobs > 0 ||
	       (!quit &&
	        g_list_find(gtk_application_get_windows(GTK_APPLICATION(app->gtk)), window)))
		g_main_context_iteration(NULL, true);
}

int main(int argc, char **argv)
{
	static struct app app;
	bool is_patients = false, windowed = false;
	double monitor = 0;
	const struct option_spec options[] = {
		{ "patient", NULL, "be the patient's screen, which never opens the database",
		  .flag = &is_patients },
		{ "monitor", "N", "for it, from 1; the last", .number = &monitor, .low = 1,
		  .high = 64, .whole = true },
		{ "windowed", NULL, "or in a plain window", .flag = &windowed },
		{ "mute", NULL, "play no sound cues", .flag = &app.muted },
		{ "runtime-dir", "DIR", "the daemon's; " RUNTIME_DIR_DEFAULT,
		  .text = &app.runtime_dir },
		{ "remote", "FILE", "a key for a daemon in another room", .text = &app.remote },
		{ "database", "FILE", DATABASE_DEFAULT, .text = &app.database },
		{ 0 },
	};
	struct problem problem;

	options_parse(&(struct usage){ "sensord-view",
	                               "",
	                               "The clinician's console, or the patient's screen.",
	                               0,
	                               0,
	                               { options } },
	              argc, argv);
	umask(0007);
	/* This machine's records are not those of a daemon in another room. */
	app.database = is_patients                  ? NULL
	               : app.database || app.remote ? app.database
	                                            : DATABASE_DEFAULT;
	problem_set(&app.store_problem, "%s", _("Patients and history are on the clinic's PC."));
	g_set_prgname("sensord-view");
	g_set_application_name("sensord");
	setlocale(LC_ALL, "");
	/* The files that it writes have decimal points everywhere. */
	setlocale(LC_NUMERIC, "C");
	gtk_disable_setlocale();
	bindtextdomain(TEXT_DOMAIN, LOCALE_DIR);
	bind_textdomain_codeset(TEXT_DOMAIN, "UTF-8");
	/* Everything that moves is drawn with cairo, so OpenGL would only add a copy to each frame.
	 */
	g_setenv("GSK_RENDERER", "cairo", false);
	/* Each frame takes buffers of the screen's size. Fresh pages for those would cost half its
	 * time. */
	mallopt(M_MMAP_THRESHOLD, 32 << 20);
	mallopt(M_TRIM_THRESHOLD, 128 << 20);

	const bool ok =
		(gtk_init_check() ||
	         problem_set(&problem, "cannot open a display; sensorctl works without one")) &&
		app_open(&app, &problem);

	if (ok)
		run(&app, is_patients, windowed ? -1 : (int)monitor);
	else
		fprintf(stderr, "sensord-view: %s\n", problem.text);
	app_close(&app);
	return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
