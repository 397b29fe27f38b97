#include "clients/lib/messages.h"

bool client_recall(struct sensord *client, const struct recall *what, event_taker *take, void *data,
                   struct problem *problem)
{
	Pb__Request request = PB__REQUEST__INIT;
	Pb__Recall recall = PB__RECALL__INIT;

	recall.topic = (char *)topic_names[what->topic];
	recall.first_sequence = what->first_sequence;
	recall.last_sequence = what->last_sequence;
	request.command_case = PB__REQUEST__COMMAND_RECALL;
	request.recall = &recall;
	for (bool more = true; more;) {
		const Pb__Reply *reply = client_call(client, &request, problem);
		struct arena arena = { 0 };

		if (!reply)
			return false;
		if (reply->instance_id != what->instance_id ||
		    reply->result_case != PB__REPLY__RESULT_EVENTS)
			return problem_set(problem, "sensord was restarted");

		/* The taker may make requests of its own. */
		const Pb__Events *events = arena_copy(&arena, &reply->events->base);
		size_t bytes = 0;

		for (size_t i = 0; i < events->n_encoded; i++) {
			const ProtobufCBinaryData encoded = events->encoded[i];
			const Pb__Event *event = arena_unpack(&arena, &pb__event__descriptor,
			                                      encoded.data, encoded.len);

			if (!event)
				break;
			take(data, what->topic, event, encoded);
			recall.first_sequence = event->sequence + 1;
			bytes += encoded.len;
		}
		/* Chasing the newest would never end while events come faster than they are taken.
		 */
		if (recall.last_sequence == 0)
			recall.last_sequence = events->newest_sequence;
		more = bytes >= RECALL_BYTES && recall.first_sequence <= recall.last_sequence;
		arena_clear(&arena);
	}
	return true;
}
