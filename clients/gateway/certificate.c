#include "clients/gateway/certificate.h"

#include <arpa/inet.h>
#include <glib.h>
#include <gnutls/crypto.h>
#include <gnutls/x509.h>
#include <sys/stat.h>

#include "proto/common/files.h"
#include "proto/common/log.h"

#define DAY_S 86400
/* Phones refuse one that is valid for longer than 398 days. */
#define VALID_S (390 * DAY_S)
#define RENEW_S (30 * DAY_S)

static gnutls_datum_t datum_of(char *text)
{
	return (gnutls_datum_t){ (unsigned char *)text, (unsigned)strlen(text) };
}

void certificate_release(struct certificate *certificate)
{
	g_clear_pointer(&certificate->chain, g_free);
	g_clear_pointer(&certificate->key, g_free);
}

bool certificate_read(struct certificate *certificate, const char *chain_path, const char *key_path,
                      struct problem *problem)
{
	g_autoptr(GError) error = NULL;
	gnutls_certificate_credentials_t credentials;

	if (!g_file_get_contents(chain_path, &certificate->chain, NULL, &error) ||
	    !g_file_get_contents(key_path, &certificate->key, NULL, &error))
		return problem_set(problem, "%s", error->message);

	const gnutls_datum_t chain = datum_of(certificate->chain), key = datum_of(certificate->key);
	int status = gnutls_certificate_allocate_credentials(&credentials);

	if (status >= 0) {
		status = gnutls_certificate_set_x509_key_mem(credentials, &chain, &key,
		                                             GNUTLS_X509_FMT_PEM);
		gnutls_certificate_free_credentials(credentials);
	}
	return status >= 0 || problem_set(problem, "%s and %s are no certificate with its key: %s",
	                                  chain_path, key_path, gnutls_strerror(status));
}

static bool still_serves(char *pem, const char *host)
{
	const gnutls_datum_t datum = datum_of(pem);
	gnutls_x509_crt_t crt = NULL;
	const bool serves = gnutls_x509_crt_init(&crt) >= 0 &&
	                    gnutls_x509_crt_import(crt, &datum, GNUTLS_X509_FMT_PEM) >= 0 &&
	                    gnutls_x509_crt_check_hostname(crt, host) &&
	                    gnutls_x509_crt_get_expiration_time(crt) > time(NULL) + RENEW_S;

	gnutls_x509_crt_deinit(crt);
	return serves;
}

static bool name_host(gnutls_x509_crt_t crt, const char *host)
{
	uint8_t address[16];
	const unsigned size = inet_pton(AF_INET, host, address) > 0    ? 4
	                      : inet_pton(AF_INET6, host, address) > 0 ? 16
	                                                               : 0;

	return gnutls_x509_crt_set_dn(crt, "CN=sensord gateway", NULL) >= 0 &&
	       gnutls_x509_crt_set_subject_alt_name(
		       crt, size ? GNUTLS_SAN_IPADDRESS : GNUTLS_SAN_DNSNAME,
		       size ? (const void *)address : host, size ? size : (unsigned)strlen(host),
		       GNUTLS_FSAN_SET) >= 0;
}

/* The certificate and its key in one text, or NULL. */
static char *generate(const char *host)
{
	gnutls_x509_privkey_t key = NULL;
	gnutls_x509_crt_t crt = NULL;
	gnutls_datum_t crt_pem = { 0 }, key_pem = { 0 };
	uint8_t serial[16] = { 1 };
	const bool ok =
		gnutls_x509_privkey_init(&key) >= 0 && gnutls_x509_crt_init(&crt) >= 0 &&
		gnutls_x509_privkey_generate(key, GNUTLS_PK_ECDSA,
	                                     GNUTLS_CURVE_TO_BITS(GNUTLS_ECC_CURVE_SECP256R1),
	                                     0) >= 0 &&
		gnutls_rnd(GNUTLS_RND_NONCE, serial + 1, sizeof(serial) - 1) >= 0 &&
		gnutls_x509_crt_set_version(crt, 3) >= 0 &&
		gnutls_x509_crt_set_serial(crt, serial, sizeof(serial)) >= 0 &&
		gnutls_x509_crt_set_activation_time(crt, time(NULL) - DAY_S) >= 0 &&
		gnutls_x509_crt_set_expiration_time(crt, time(NULL) + VALID_S) >= 0 &&
		name_host(crt, host) &&
		gnutls_x509_crt_set_key_purpose_oid(crt, GNUTLS_KP_TLS_WWW_SERVER, false) >= 0 &&
		gnutls_x509_crt_set_key(crt, key) >= 0 &&
		gnutls_x509_crt_sign2(crt, crt, key, GNUTLS_DIG_SHA256, 0) >= 0 &&
		gnutls_x509_crt_export2(crt, GNUTLS_X509_FMT_PEM, &crt_pem) >= 0 &&
		gnutls_x509_privkey_export2(key, GNUTLS_X509_FMT_PEM, &key_pem) >= 0;
	char *both = ok ? g_strconcat((char *)crt_pem.data, (char *)key_pem.data, NULL) : NULL;

	gnutls_free(crt_pem.data);
	gnutls_free(key_pem.data);
	gnutls_x509_crt_deinit(crt);
	gnutls_x509_privkey_deinit(key);
	return both;
}

bool certificate_own(struct certificate *certificate, const char *folder, const char *host,
                     struct problem *problem)
{
	g_autofree char *path = g_build_filename(folder, "generated.pem", NULL);

	if (certificate_read(certificate, path, path, problem) &&
	    still_serves(certificate->chain, host))
		return true;
	certificate_release(certificate);

	g_autofree char *both = generate(host);
	const mode_t mask = umask(0077);
	const bool ok = (both || problem_set(problem, "cannot make a certificate for %s", host)) &&
	                make_directories(folder, 0700, problem) &&
	                write_file(path, both, strlen(both), problem);

	umask(mask);
	if (ok)
		log_line(LOG_NOTICE, "service", "made a certificate for %s; phones will warn of it",
		         host);
	return ok && certificate_read(certificate, path, path, problem);
}
