/* What every command of sensorctl shares. */
#pragma once

#include <glib.h>
#include <stdlib.h>

#include "clients/lib/messages.h"
#include "clients/store/store.h"
#include "proto/common/options.h"
#include "proto/message/json.h"

struct ctl {
	const struct command *command;
	int argc;
	char **argv;

	bool json;
	const char *runtime_dir, *remote, *database;
	/* Printed if the command returns false. */
	struct problem problem;
	/* These are cleaned up after the command. */
	struct arena arena;
	struct sensord *client;
	struct store *store;
};

struct command {
	/* One word or two. */
	const char *name;
	/* As "FILE", or "[NAME]" for one that may be left out, or "FILE..." for any number. */
	const char *operands;
	const char *summary;
	bool (*run)(struct ctl *ctl);
};

/* Each list ends with an empty entry. */
extern const struct command live_commands[], calibrate_commands[], motion_commands[],
	exam_commands[], patient_commands[], record_commands[], document_commands[],
	export_commands[], link_commands[], admin_commands[];

bool run_doctor(struct ctl *ctl);

/* Returns the operands. Either list may be NULL. */
char **ctl_parse(struct ctl *ctl, const struct option_spec *options,
                 const struct option_spec *more);

__attribute__((format(printf, 2, 3))) _Noreturn void ctl_usage_error(const struct ctl *ctl,
                                                                     const char *format, ...);

/* NULL on failure. */
struct sensord *ctl_client(struct ctl *ctl);
struct store *ctl_store(struct ctl *ctl);
const Pb__Reply *ctl_call(struct ctl *ctl, const Pb__Request *request);
const Pb__Reply *ctl_ask(struct ctl *ctl, Pb__Request__CommandCase command);

/* For a command that can do without: NULL is no failure unless `ctl->database` names one. */
struct store *ctl_store_if_any(struct ctl *ctl);
/* Of a patient or an exam. Anything else is wrong usage. */
int64_t ctl_id(const struct ctl *ctl, const char *text);

#define PATIENT_OPTION(target, help)                                                     \
	{                                                                                \
		"patient", "ID", help, .number = (target), .low = 1, .high = UINT32_MAX, \
				       .whole = true                                     \
	}

/* Takes over the reference. Always true. */
bool ctl_print_json(json_t *json);

/* For a command that has no result but its success. */
bool ctl_done(const struct ctl *ctl, bool ok);

/* From here on SIGINT, SIGTERM and SIGHUP only make ctl_interrupted() true. */
void ctl_catch_signals(void);
bool ctl_interrupted(void);
