#include "clients/gateway/routes.h"

#include <netdb.h>

#include "clients/gateway/allowance.h"
#include "clients/gateway/server.h"
#include "clients/gateway/uploads.h"
#include "proto/common/array.h"
#include "proto/common/utf8.h"

#define PUSH_PREFIX "/push/"
/* Sensor Logger shows the text of this one to its user. */
#define STATUS_SHOWN_BY_APP 499

extern const char page_html[], page_css[], page_js[], motion_js[];

static const struct {
	const char *path, *type, *text;
} files[] = {
	{ "/", "text/html; charset=utf-8", page_html },
	{ "/page.css", "text/css", page_css },
	{ "/page.js", "text/javascript", page_js },
	{ "/motion.js", "text/javascript", motion_js },
};

/* Guesses count by address, and the rest by link. */
static struct allowance guesses = { 20, 0.5 }, walks = { 12, 0.1 }, pushes = { 120, 12 };

struct request {
	char *hash;
	struct link_terms terms;
	bool is_push;
	struct memory_file body;
};

static enum MHD_Result send_text(struct MHD_Connection *connection, unsigned status,
                                 const char *type, const char *text)
{
	static const char *const headers[][2] = {
		{ "Content-Security-Policy",
		  "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "
		  "img-src data:; "
		  "base-uri 'none'; form-action 'none'; frame-ancestors 'none'" },
		{ "X-Content-Type-Options", "nosniff" },
		{ "Referrer-Policy", "no-referrer" },
		{ "Cache-Control", "no-store" },
		/* One request to a connection, so that one deadline bounds both. */
		{ "Connection", "close" },
	};
	struct MHD_Response *response =
		MHD_create_response_from_buffer(strlen(text), (void *)text, MHD_RESPMEM_MUST_COPY);

	if (!response)
		return MHD_NO;
	MHD_add_response_header(response, "Content-Type", type);
	for (size_t i = 0; i < ARRAY_SIZE(headers); i++)
		MHD_add_response_header(response, headers[i][0], headers[i][1]);

	const enum MHD_Result result = MHD_queue_response(connection, status, response);

	MHD_destroy_response(response);
	return result;
}

/* Takes over the reference. */
static enum MHD_Result send_json(struct MHD_Connection *connection, unsigned status, json_t *json)
{
	char *text = json_dumps(json, JSON_REAL_PRECISION(6));
	const enum MHD_Result result =
		text ? send_text(connection, status, "application/json", text) : MHD_NO;

	free(text);
	json_decref(json);
	return result;
}

static enum MHD_Result refuse(struct MHD_Connection *connection, const struct request *request,
                              unsigned status, const char *why)
{
	g_autofree char *text = g_strdup(why);

	utf8_mend(text);
	if (request && request->is_push)
		return send_text(connection,
		                 status == MHD_HTTP_TOO_MANY_REQUESTS || status >= 500
		                         ? status
		                         : STATUS_SHOWN_BY_APP,
		                 "text/plain; charset=utf-8", text);
	return send_json(connection, status, json_pack("{ss}", "error", text));
}

static bool may_guess(struct MHD_Connection *connection)
{
	const struct sockaddr *address =
		MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CLIENT_ADDRESS)
			->client_addr;
	char host[NI_MAXHOST] = "";

	getnameinfo(address,
	            address->sa_family == AF_INET ? sizeof(struct sockaddr_in)
	                                          : sizeof(struct sockaddr_in6),
	            host, sizeof(host), NULL, 0, NI_NUMERICHOST);
	return allowance_spend(&guesses, host);
}

static const char *token_of(struct MHD_Connection *connection, const struct request *request,
                            const char *path)
{
	const char *header = MHD_lookup_connection_value(connection, MHD_HEADER_KIND,
	                                                 MHD_HTTP_HEADER_AUTHORIZATION);

	if (request->is_push)
		return path + strlen(PUSH_PREFIX);
	return header && g_ascii_strncasecmp(header, "Bearer ", 7) == 0 ? header + 7 : "";
}

static bool is_open(const char *inbox, struct request *request)
{
	return link_terms_read(inbox, request->hash, &request->terms) &&
	       time(NULL) < request->terms.expires_s;
}

static enum MHD_Result refuse_link(struct MHD_Connection *connection, const struct request *request)
{
	return may_guess(connection) ? refuse(connection, request, MHD_HTTP_FORBIDDEN,
	                                      "this link is wrong, has expired or was withdrawn; "
	                                      "ask your clinic for a new one")
	                             : refuse(connection, request, MHD_HTTP_TOO_MANY_REQUESTS,
	                                      "there were too many tries; wait a minute");
}

static size_t body_max(const struct request *request)
{
	return request->is_push ? PUSH_BYTES_MAX : UPLOAD_BYTES_MAX;
}

/* Everything that can be refused is refused before its body is read. */
static enum MHD_Result admit(const char *inbox, struct MHD_Connection *connection,
                             struct request *request, bool is_post)
{
	const char *length = MHD_lookup_connection_value(connection, MHD_HEADER_KIND,
	                                                 MHD_HTTP_HEADER_CONTENT_LENGTH);
	struct problem problem;

	if (!is_open(inbox, request))
		return refuse_link(connection, request);
	if (!is_post)
		return send_json(connection, MHD_HTTP_OK,
		                 json_pack("{sisbsi}", "walk_s", request->terms.walk_s,
		                           "self_check", request->terms.self_check, "bytes_max",
		                           UPLOAD_BYTES_MAX));
	if (length && strtoull(length, NULL, 10) > body_max(request)) {
		problem_set(&problem, "it is larger than the limit of %zu MiB",
		            body_max(request) >> 20);
		return refuse(connection, request, MHD_HTTP_CONTENT_TOO_LARGE, problem.text);
	}
	if (!allowance_spend(request->is_push ? &pushes : &walks, request->hash))
		return refuse(connection, request, MHD_HTTP_TOO_MANY_REQUESTS,
		              "too much was sent at once; wait a minute");
	return memory_file_open(&request->body, &problem) ? MHD_YES : MHD_NO;
}

static enum MHD_Result begin(const char *inbox, struct MHD_Connection *connection, const char *path,
                             const char *method, void **data)
{
	const bool is_post = strcmp(method, "POST") == 0,
		   is_get = strcmp(method, "GET") == 0 || strcmp(method, "HEAD") == 0;
	const bool is_push = is_post && g_str_has_prefix(path, PUSH_PREFIX);

	for (size_t i = 0; i < ARRAY_SIZE(files) && is_get; i++)
		if (strcmp(path, files[i].path) == 0)
			return send_text(connection, MHD_HTTP_OK, files[i].type, files[i].text);
	if (!is_push && !(is_get && strcmp(path, "/api/link") == 0) &&
	    !(is_post && strcmp(path, "/api/walk") == 0))
		return refuse(connection, NULL, MHD_HTTP_NOT_FOUND, "there is nothing here");

	struct request *request = g_new(struct request, 1);

	*request = (struct request){ .is_push = is_push, .body.fd = -1 };
	*data = request;
	request->hash = token_hash(token_of(connection, request, path));
	return admit(inbox, connection, request, is_post);
}

static enum MHD_Result finish(const char *inbox, struct MHD_Connection *connection,
                              struct request *request)
{
	/* It may have been withdrawn while the body came. */
	if (!is_open(inbox, request))
		return refuse_link(connection, request);

	const struct upload upload = {
		inbox,
		request->hash,
		request->terms,
		&request->body,
		MHD_lookup_connection_value(connection, MHD_GET_ARGUMENT_KIND, "name"),
		MHD_lookup_connection_value(connection, MHD_GET_ARGUMENT_KIND, "started")
	};
	json_t *summary = NULL;
	struct problem problem;
	const unsigned status = request->is_push ? upload_push(&upload, &problem)
	                                         : upload_walk(&upload, &summary, &problem);

	server_credit(connection, 0);
	return status == MHD_HTTP_OK
	               ? send_json(connection, status, summary ? summary : json_object())
	               : refuse(connection, request, status, problem.text);
}

enum MHD_Result routes_answer(void *inbox, struct MHD_Connection *connection, const char *path,
                              const char *method, const char *version, const char *bytes,
                              size_t *size, void **data)
{
	struct request *request = *data;
	const size_t count = *size;
	struct problem unused;

	(void)version;
	if (!request)
		return begin(inbox, connection, path, method, data);
	if (count == 0)
		return finish(inbox, connection, request);
	*size = 0;
	server_credit(connection, count);
	/* A body in chunks gave no length, and HTTP has no way to refuse it half way. */
	return request->body.size + count <= body_max(request) &&
	                       memory_file_add(&request->body, bytes, count, &unused)
	               ? MHD_YES
	               : MHD_NO;
}

void routes_forget(void *inbox, struct MHD_Connection *connection, void **data,
                   enum MHD_RequestTerminationCode code)
{
	struct request *request = *data;

	(void)inbox;
	(void)connection;
	(void)code;
	if (!request)
		return;
	memory_file_close(&request->body);
	g_free(request->hash);
	g_clear_pointer(data, g_free);
}
