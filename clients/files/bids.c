/* Subjects are patient ids, sessions are days, and runs are exam ids. No name is written. */
#include <inttypes.h>
#include <unistd.h>

#include "build.h"
#include "clients/files/exports.h"
#include "clients/files/labels.h"
#include "proto/common/array.h"
#include "proto/common/files.h"
#include "proto/table/writer.h"

enum {
	HEAD = 1,
	WHEEL = 2,
	PHONE = 4,
	ANY = HEAD | WHEEL | PHONE
};

static const struct {
	const char *name, *component, *type, *units;
	int devices;
} channels[] = {
	{ "t", "n/a", "LATENCY", "s", ANY },
	{ "ax", "x", "ACCEL", "m/s^2", ANY },
	{ "ay", "y", "ACCEL", "m/s^2", ANY },
	{ "az", "z", "ACCEL", "m/s^2", ANY },
	{ "gx", "x", "GYRO", "rad/s", HEAD | WHEEL },
	{ "gy", "y", "GYRO", "rad/s", HEAD | WHEEL },
	{ "gz", "z", "GYRO", "rad/s", HEAD | WHEEL },
	{ "mx", "x", "MAGN", "uT", HEAD },
	{ "my", "y", "MAGN", "uT", HEAD },
	{ "mz", "z", "MAGN", "uT", HEAD },
	{ "ticks", "n/a", "MISC", "n/a", WHEEL },
	{ "buttons", "n/a", "MISC", "n/a", WHEEL },
};

struct run {
	int device;
	const char *system, *point, *stem;
	FILE *stream;
	double first_s, last_s, steady_s;
	size_t rows, steady_steps;
};

static bool write_row(void *data, const struct sample *sample)
{
	struct run *run = data;
	const double dt_s = sample->t_s - run->last_s;

	if (run->rows++ == 0) {
		run->first_s = sample->t_s;
	} else if (dt_s > 0 && dt_s < 0.25) {
		run->steady_s += dt_s;
		run->steady_steps++;
	}
	run->last_s = sample->t_s;

	const struct vec3 a = sample->accel_ms2, g = sample->gyro_rads, m = sample->mag_ut;
	const double values[ARRAY_SIZE(channels)] = { sample->t_s - run->first_s,
		                                      a.x,
		                                      a.y,
		                                      a.z,
		                                      g.x,
		                                      g.y,
		                                      g.z,
		                                      m.x,
		                                      m.y,
		                                      m.z,
		                                      sample->ticks,
		                                      sample->buttons };

	for (size_t i = 0; i < ARRAY_SIZE(channels); i++) {
		char text[NUMBER_TEXT_MAX + 1] = "n/a";

		if (isfinite(values[i]))
			*number_format(text, values[i], 6) = '\0';
		if (channels[i].devices & run->device)
			fprintf(run->stream, "%s%s", i ? "\t" : "", text);
	}
	fputc('\n', run->stream);
	return true;
}

static bool write_sidecars(const struct run *run, const struct stored_exam *exam,
                           struct arena *arena, struct problem *problem)
{
	const char *table = "name\tcomponent\ttype\ttracked_point\tunits\n";
	const double rate_hz = (double)run->steady_steps / run->steady_s;
	int count = 0;

	for (size_t i = 0; i < ARRAY_SIZE(channels); i++)
		if (channels[i].devices & run->device) {
			table = arena_printf(arena, "%s%s\t%s\t%s\t%s\t%s\n", table,
			                     channels[i].name, channels[i].component,
			                     channels[i].type, run->point, channels[i].units);
			count++;
		}
	return write_file(arena_printf(arena, "%s_channels.tsv", run->stem), table, strlen(table),
	                  problem) &&
	       json_file_write(
		       arena_printf(arena, "%s_motion.json", run->stem),
		       json_pack("{ssss+sfsfsssisiss}", "TaskName",
	                         enum_name(&pb__exam_kind__descriptor, (int)exam->setup->plan->kind)
	                                 .text,
	                         "TaskDescription", exam_title(arena, exam->setup),
	                         exam->setup->simulated ? " (simulated)" : "", "SamplingFrequency",
	                         round(rate_hz), "SamplingFrequencyEffective", rate_hz,
	                         "TrackingSystemName", run->system, "MotionChannelCount", count,
	                         "TrackedPointsCount", 1, "MissingValues", "n/a"),
		       problem);
}

static bool write_run(struct store *store, const struct stored_exam *exam, const char *root,
                      struct arena *arena, struct problem *problem)
{
	const Pb__ExamKind kind = exam->setup->plan->kind;
	struct run run = kind == EXAM_KIND_SPINE  ? (struct run){ WHEEL, "wheel", "back" }
	                 : kind == EXAM_KIND_WALK ? (struct run){ PHONE, "phone", "waist" }
	                                          : (struct run){ HEAD, "head", "head" };
	const char *session = time_text(arena, exam->started_s, "%Y%m%d");
	const char *folder = arena_printf(arena, "%s/sub-%" PRId64 "/ses-%s/motion", root,
	                                  exam->patient_id, session);
	struct new_file file;

	run.stem = arena_printf(arena, "%s/sub-%" PRId64 "_ses-%s_task-%s_tracksys-%s_run-%" PRId64,
	                        folder, exam->patient_id, session,
	                        enum_name(&pb__exam_kind__descriptor, (int)kind).text, run.system,
	                        exam->id);
	if (!make_directories(folder, PRIVATE_DIR_MODE, problem) ||
	    !new_file_open(&file, arena_printf(arena, "%s_motion.tsv", run.stem), problem))
		return false;
	run.stream = file.stream;

	const bool ok = samples_read(store, exam, write_row, &run, problem);

	/* An exam that was aborted at once has nothing to give. */
	if (!ok || run.steady_steps == 0) {
		new_file_abandon(&file);
		return ok;
	}
	return new_file_commit(&file, problem) && write_sidecars(&run, exam, arena, problem);
}

/* What the dataset's owner has edited stays. */
static bool describe(const char *folder, struct arena *arena, struct problem *problem)
{
	static const char readme[] = "Raw samples of examinations by sensord, in each device's own "
				     "axes and before calibration.\n"
				     "A subject is a patient's id in the clinic's database, a "
				     "session is a day, and a run is an exam's id.\n";
	const char *description = arena_printf(arena, "%s/dataset_description.json", folder);

	return access(description, F_OK) == 0 ||
	       (write_file(arena_printf(arena, "%s/README", folder), readme, sizeof(readme) - 1,
	                   problem) &&
	        json_file_write(description,
	                        json_pack("{sssssss[{ssss}]}", "Name", "sensord recordings",
	                                  "BIDSVersion", "1.9.0", "DatasetType", "raw",
	                                  "GeneratedBy", "Name", "sensord", "Version",
	                                  SENSORD_VERSION),
	                        problem));
}

bool bids_export(struct store *store, const struct chart *chart, const char *folder,
                 struct problem *problem)
{
	struct arena arena = { 0 };
	bool ok = make_directories(folder, PRIVATE_DIR_MODE, problem) &&
	          describe(folder, &arena, problem);

	for (size_t i = 0; ok && i < chart->exams.count; i++)
		ok = write_run(store, &chart->exams.items[i], folder, &arena, problem);
	arena_clear(&arena);
	return ok;
}
