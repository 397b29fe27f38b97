#include "clients/files/phone/inbox.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "proto/common/files.h"

/* The folder keeps others out, and the gateway is not in the clinic's group. */
#define FILE_MODE 0644

char *token_hash(const char *token)
{
	return g_compute_checksum_for_string(G_CHECKSUM_SHA256, token, -1);
}

char *link_terms_text(const struct link_terms *terms)
{
	return g_strdup_printf("1 %" PRId64 " %d %d\n", terms->expires_s, terms->walk_s,
	                       terms->self_check);
}

bool link_terms_read(const char *inbox, const char *hash, struct link_terms *terms)
{
	g_autofree char *name = g_strconcat(hash, ".link", NULL);
	g_autoptr(GBytes) bytes = inbox_read(inbox, name, 100);
	char *at = bytes ? (char *)g_bytes_get_data(bytes, NULL) : "";

	if (strtol(at, &at, 10) != 1)
		return false;
	terms->expires_s = strtoll(at, &at, 10);
	terms->walk_s = (int)strtol(at, &at, 10);
	terms->self_check = strtol(at, &at, 10) != 0;
	return true;
}

GBytes *inbox_read(const char *inbox, const char *name, size_t size_max)
{
	g_autofree char *path = g_build_filename(inbox, name, NULL);
	const int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK);
	struct stat info;

	if (fd < 0)
		return NULL;

	const bool plain = fstat(fd, &info) == 0 && S_ISREG(info.st_mode) && info.st_size > 0 &&
	                   (size_t)info.st_size <= size_max;
	g_autofree char *bytes = plain ? g_malloc0((size_t)info.st_size + 1) : NULL;
	const bool whole = plain && read(fd, bytes, (size_t)info.st_size) == info.st_size;

	close(fd);
	return whole ? g_bytes_new_take(g_steal_pointer(&bytes), (size_t)info.st_size) : NULL;
}

bool inbox_write(const char *inbox, const char *name, const void *bytes, size_t size,
                 struct problem *problem)
{
	g_autofree char *path = g_build_filename(inbox, name, NULL);
	struct new_file file;

	if (!new_file_replace(&file, path, problem))
		return false;
	fchmod(fileno(file.stream), FILE_MODE);
	fwrite(bytes, 1, size, file.stream);
	return new_file_commit(&file, problem);
}

void inbox_remove(const char *inbox, const char *name)
{
	g_autofree char *path = g_build_filename(inbox, name, NULL);

	unlink(path);
}
