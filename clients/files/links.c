#include "clients/files/links.h"

#include <errno.h>
#include <stdio.h>
#include <sys/random.h>
#include <time.h>

#include "clients/files/phone/inbox.h"
#include "clients/files/phone/phone.h"
#include "daemon/core/gait/gait.h"
#include "proto/common/now.h"

enum {
	TOKEN_BYTES = 18,
	ADDRESS_MAX = 300,
	/* So that the recorder soon gets back to the stream. */
	WALKS_AT_ONCE = 4,
};

static const char *gateway_address(struct store *store, struct arena *arena)
{
	const char *inbox = store_inbox(store, arena);
	g_autoptr(GBytes) bytes = inbox ? inbox_read(inbox, INBOX_ADDRESS, ADDRESS_MAX) : NULL;

	return bytes ? arena_text(arena, g_bytes_get_data(bytes, NULL)) : NULL;
}

bool link_make(struct store *store, int64_t patient_id, double days, int walk_s,
               const char *address, struct arena *arena, struct new_link *made,
               struct problem *problem)
{
	uint8_t secret[TOKEN_BYTES];

	address = address ? address : gateway_address(store, arena);
	if (!address)
		return problem_set(problem, "sensord-gateway has not been started with this "
		                            "recorder's inbox, so phones could not use a link");
	if (!g_regex_match_simple("^https://[!$-~]+\\z", address, 0, 0))
		return problem_set(problem, "the gateway's address must start with https://");
	if (getrandom(secret, sizeof(secret), 0) != sizeof(secret))
		return problem_set(problem, "cannot get random bytes: %s", strerror(errno));

	g_autofree char *token = g_strdelimit(
		g_strdelimit(g_base64_encode(secret, sizeof(secret)), "+", '-'), "/", '_');
	g_autofree char *hash = token_hash(token);
	const char *slash = g_str_has_suffix(address, "/") ? "" : "/";

	/* Browsers do not send what follows the #, so it stays out of a proxy's log. */
	*made = (struct new_link){ { 0, patient_id, arena_text(arena, hash),
		                     time(NULL) + (int64_t)(days * 86400), 0, walk_s },
		                   arena_printf(arena, "%s%s#%s", address, slash, token),
		                   arena_printf(arena, "%s%spush/%s", address, slash, token) };
	return link_save(store, &made->link, problem) && links_publish(store, problem);
}

/* False on failure. The link's id is 0 if the database has none for this file. */
static bool link_of_file(struct store *store, const char *name, struct arena *arena,
                         struct link *link, struct problem *problem)
{
	struct link_list found;

	if (!links_find(store, 0, arena_printf(arena, "%.*s", HASH_LENGTH, name), arena, &found,
	                problem))
		return false;
	*link = found.count ? found.items[0] : (struct link){ 0 };
	return true;
}

static bool clear_out(struct store *store, const char *inbox, struct arena *arena,
                      struct problem *problem)
{
	g_autoptr(GDir) folder = g_dir_open(inbox, 0, NULL);
	struct link link;

	if (!folder)
		return errno == ENOENT ||
		       problem_set(problem, "cannot read the inbox %s: %s", inbox, strerror(errno));
	for (const char *name; (name = g_dir_read_name(folder));) {
		if (strspn(name, "0123456789abcdef") != HASH_LENGTH)
			continue;
		if (!link_of_file(store, name, arena, &link, problem))
			return false;
		if (link.id == 0 ||
		    (g_str_has_suffix(name, ".link") && !link_is_open(&link, time(NULL))))
			inbox_remove(inbox, name);
	}
	return true;
}

bool links_publish(struct store *store, struct problem *problem)
{
	struct arena arena = { 0 };
	struct link_list links = { 0 };
	const char *inbox = store_inbox(store, &arena);
	bool ok = !inbox || !g_file_test(inbox, G_FILE_TEST_EXISTS) ||
	          links_find(store, -1, NULL, &arena, &links, problem);

	for (const struct link *link = links.items; ok && link && link < links.items + links.count;
	     link++) {
		g_autofree char *text = link_terms_text(&(struct link_terms){
			link->expires_s, link->walk_s, link->patient_id == 0 });

		if (link_is_open(link, time(NULL)) &&
		    !link_terms_read(inbox, link->hash, &(struct link_terms){ 0 }))
			ok = inbox_write(inbox, arena_printf(&arena, "%s.link", link->hash), text,
			                 strlen(text), problem);
	}
	ok = ok && (!inbox || clear_out(store, inbox, &arena, problem));
	arena_clear(&arena);
	return ok;
}

static bool collect_one(struct store *store, const char *inbox, const char *name,
                        struct arena *arena, int *filed, struct problem *problem)
{
	g_autoptr(GBytes) bytes = inbox_read(inbox, name, INBOX_FILE_MAX);
	const Pb__Walk *walk =
		bytes ? arena_unpack(arena, &pb__walk__descriptor, g_bytes_get_data(bytes, NULL),
	                             g_bytes_get_size(bytes))
		      : NULL;
	struct link link;
	int64_t exam_id;

	if (!link_of_file(store, name, arena, &link, problem))
		return false;
	/* What this version cannot read is set aside, never thrown away. */
	if (link.patient_id && (!walk || !walk_check(walk, problem))) {
		rename(arena_printf(arena, "%s/%s", inbox, name),
		       arena_printf(arena, "%s/%s.unreadable", inbox, name));
		return problem_set(problem, "a walk in the inbox is unreadable, and was set aside");
	}

	g_autofree char *digest = link.patient_id ? walk_digest(walk) : NULL;

	if (digest && !walk_file(store, link.patient_id, walk, digest, &exam_id, problem))
		return false;
	inbox_remove(inbox, name);
	*filed += link.patient_id != 0;
	return true;
}

bool links_collect(struct store *store, int *filed, struct problem *problem)
{
	struct arena arena = { 0 };
	const char *inbox = store_inbox(store, &arena);
	g_autoptr(GDir) folder = inbox ? g_dir_open(inbox, 0, NULL) : NULL;
	bool ok = true;

	*filed = 0;
	for (const char *name;
	     ok && folder && *filed < WALKS_AT_ONCE && (name = g_dir_read_name(folder));)
		ok = !g_str_has_suffix(name, ".walk") ||
		     collect_one(store, inbox, name, &arena, filed, problem);
	arena_clear(&arena);
	return ok;
}
