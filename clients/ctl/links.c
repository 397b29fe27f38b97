#include "clients/files/links.h"

#include <inttypes.h>
#include <time.h>

#include "clients/ctl/ctl.h"
#include "clients/draw/report.h"
#include "clients/files/labels.h"

static const char *state_of(const struct link *link)
{
	return link->revoked_s ? "revoked" : link_is_open(link, time(NULL)) ? "open" : "expired";
}

static json_t *link_to_json(struct ctl *ctl, const struct link *link)
{
	return json_pack("{sIsIsbsssssi}", "id", (json_int_t)link->id, "patient_id",
	                 (json_int_t)link->patient_id, "self_check", link->patient_id == 0, "state",
	                 state_of(link), "expires",
	                 time_text(&ctl->arena, link->expires_s, "%FT%T%:z"), "walk_s",
	                 link->walk_s);
}

static bool run_add(struct ctl *ctl)
{
	double days = LINK_DAYS_DEFAULT, walk_s = WALK_S_DEFAULT;
	const char *sheet = NULL, *address = NULL;
	bool self_check = false;
	const struct option_spec options[] = {
		{ "days", "N", "until it expires; 30", .number = &days, .low = 0, .high = 730 },
		{ "seconds", "N", "how long to walk; 15", .number = &walk_s, .low = 5, .high = 600,
		  .whole = true },
		{ "qr", "OUT.pdf", "write a sheet with the QR code, as PDF, PNG or SVG",
		  .text = &sheet },
		{ "self-check", NULL, "for anybody: it shows the summary, and stores nothing",
		  .flag = &self_check },
		{ "address", "URL", "instead of the one that the gateway gives", .text = &address },
		{ 0 },
	};
	const char *patient = ctl_parse(ctl, options, NULL)[0];
	struct new_link made;

	if (self_check == (patient != NULL))
		ctl_usage_error(ctl, "needs either a patient's id or --self-check");

	const int64_t patient_id = patient ? ctl_id(ctl, patient) : 0;

	if (!ctl_store(ctl) || !link_make(ctl->store, patient_id, days, (int)walk_s, address,
	                                  &ctl->arena, &made, &ctl->problem))
		return false;
	if (ctl->json) {
		json_t *json = link_to_json(ctl, &made.link);

		json_object_update_new(
			json, json_pack("{ssss}", "url", made.url, "push_url", made.push_url));
		ctl_print_json(json);
	} else {
		printf("Link %" PRId64 ", until %s. It cannot be shown again.\n  %s\nFor Sensor "
		       "Logger's HTTP push:\n  %s\n",
		       made.link.id, time_text(&ctl->arena, made.link.expires_s, "%F"), made.url,
		       made.push_url);
	}
	return !sheet || report_link(&made, sheet, &ctl->problem);
}

static bool run_list(struct ctl *ctl)
{
	const char *patient = ctl_parse(ctl, NULL, NULL)[0];
	const int64_t patient_id = patient ? ctl_id(ctl, patient) : -1;
	struct link_list links;

	if (!ctl_store(ctl) ||
	    !links_find(ctl->store, patient_id, NULL, &ctl->arena, &links, &ctl->problem))
		return false;

	json_t *json = ctl->json ? json_array() : NULL;

	for (size_t i = 0; i < links.count; i++) {
		const struct link *link = &links.items[i];

		if (json)
			json_array_append_new(json, link_to_json(ctl, link));
		else
			printf("%6" PRId64 "  %-14s %-8s until %s, %d s\n", link->id,
			       link->patient_id ? arena_printf(&ctl->arena, "patient %" PRId64,
			                                       link->patient_id)
			                        : "self-check",
			       state_of(link), time_text(&ctl->arena, link->expires_s, "%F"),
			       link->walk_s);
	}
	return !json || ctl_print_json(json);
}

static bool run_revoke(struct ctl *ctl)
{
	const int64_t id = ctl_id(ctl, ctl_parse(ctl, NULL, NULL)[0]);

	return ctl_done(ctl, ctl_store(ctl) && link_revoke(ctl->store, id, &ctl->problem) &&
	                             links_publish(ctl->store, &ctl->problem));
}

const struct command link_commands[] = {
	{ "link add", "[PATIENT]", "Make a link by which a patient's phone sends walks.", run_add },
	{ "link list", "[PATIENT]", "List the links.", run_list },
	{ "link revoke", "ID", "Close a link at once.", run_revoke },
	{ 0 },
};
