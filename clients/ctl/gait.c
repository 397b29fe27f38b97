#include "daemon/core/gait/gait.h"

#include <inttypes.h>

#include "clients/ctl/motion.h"
#include "clients/ctl/results.h"
#include "clients/draw/report.h"
#include "clients/files/phone/phone.h"
#include "clients/store/walks.h"
#include "proto/common/files.h"

#define PAPER_WARNING                                                                             \
	"The paper's scoliosis rule flags most healthy walks, because sideways sway follows the " \
	"stride and not the step. It is no finding."

static void print_gait(struct ctl *ctl, const Pb__ExamResult *result, bool simulated)
{
	const Pb__Gait *gait = result->gait;
	const Pb__GaitInput *input = gait->input;

	printf("%u samples in %.1f s, at %.1f Hz, from %s.\n", input->samples, input->duration_s,
	       input->rate_hz, input->source);
	for (size_t i = 0; i < input->n_assumed; i++)
		puts(input->assumed[i]);
	for (size_t i = 0; i < gait->n_bouts; i++)
		printf("  Walking from %.1f to %.1f s: %zu steps, %.1f a minute\n",
		       gait->bouts[i]->start_s, gait->bouts[i]->end_s, gait->bouts[i]->n_steps_s,
		       gait->bouts[i]->cadence_spm);
	print_scores(&ctl->arena, result, simulated, true);
	if (gait->n_bouts > 0)
		printf("  The strongest direction is %s.\n", gait->strongest);
	if (gait->paper)
		printf("Algorithm 3: scoliosis rule %s; coxarthrosis sign %s; healthy pattern "
		       "%s.\n",
		       gait->paper->scoliosis_rule ? "met" : "not met",
		       gait->paper->coxarthrosis_sign ? "met" : "not met",
		       gait->paper->healthy_rule ? "met" : "not met");
}

static json_t *gait_to_json(const Pb__ExamResult *result, bool simulated)
{
	Pb__Gait gait = *result->gait;

	gait.n_outline_ms2 = 0;

	json_t *json = message_to_json(&gait.base);

	json_object_del(json, "outline_ms2");
	json_object_del(json, "outline_step_s");
	json_object_update_new(json,
	                       json_pack("{sososb}", "scores",
	                                 scores_to_json(result->scores, result->n_scores), "flags",
	                                 texts_to_json(result->flags, result->n_flags), "simulated",
	                                 simulated));
	return json;
}

bool run_gait(struct ctl *ctl)
{
	static const double factors[] = { 0, 1, GRAVITY_MS2 };
	struct phone_options reading = PHONE_OPTIONS_DEFAULT;
	int method = METHOD_DEFAULT, unit = 0;
	double k = CURVE_K_DEFAULT, patient = 0;
	const char *plot = NULL;
	const struct option_spec options[] = {
		{ "plot", "OUT.png", "draw it, as PNG, SVG or PDF", .text = &plot },
		PATIENT_OPTION(&patient, "store it as a walk of this patient"),
		{ "k", "SHARE", "the threshold of Algorithm 4's curve; 0.04", .number = &k,
		  .low = 0.0001, .high = 0.9999 },
		{ "unit", "auto|m/s2|g", "for a file that does not say", .choice = &unit },
		{ "method", METHOD_NAMES, "use the paper's own algorithms, for comparison",
		  .choice = &method },
		{ 0 },
	};
	const char *path = ctl_parse(ctl, options, NULL)[0];
	struct stored_exam exam = { .state = EXAM_STATE_DONE, .note = "" };

	if (patient > 0 && method == METHOD_PAPER)
		ctl_usage_error(
			ctl,
			"the paper's method is for comparison, and is never stored for a patient");
	if (plot && same_file(plot, path))
		return problem_set(&ctl->problem, "--plot would overwrite the walk itself");
	reading.factor = factors[unit];

	const Pb__Walk *walk = phone_read(&ctl->arena, path, path, &reading, &ctl->problem);

	if (!walk)
		return problem_within(&ctl->problem, path);

	g_autofree char *digest = patient > 0 ? walk_digest(walk) : NULL;

	exam.setup = walk_setup(&ctl->arena, walk);
	exam.result = gait_analyse(&ctl->arena, walk, method, k);
	if ((plot && !report_exam(&exam, plot, &ctl->problem)) ||
	    (patient > 0 && !(ctl_store(ctl) && walk_file(ctl->store, (int64_t)patient, walk,
	                                                  digest, &exam.id, &ctl->problem))))
		return false;
	if (ctl->json) {
		json_t *json = gait_to_json(exam.result, walk->simulated);

		if (exam.id)
			json_object_set_new(json, "exam_id", json_integer(exam.id));
		if (method == METHOD_PAPER)
			json_object_set_new(json, "warning", json_string(PAPER_WARNING));
		return ctl_print_json(json);
	}
	print_gait(ctl, exam.result, walk->simulated);
	if (method == METHOD_PAPER)
		puts(PAPER_WARNING);
	if (exam.id)
		printf("Stored as exam %" PRId64 ".\n", exam.id);
	return true;
}
