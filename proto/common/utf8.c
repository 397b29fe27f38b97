#include "proto/common/utf8.h"

#include <stdint.h>

/* 0 if no character starts here. */
static int character_size(const char *text)
{
	static const uint32_t least[] = { 0, 0, 0x80, 0x800, 0x10000 };
	const unsigned char *bytes = (const unsigned char *)text;

	if (bytes[0] < 0x80)
		return 1;
	if (bytes[0] < 0xc0 || bytes[0] >= 0xf8)
		return 0;

	const int size = bytes[0] < 0xe0 ? 2 : bytes[0] < 0xf0 ? 3 : 4;
	uint32_t code = bytes[0] & (0x7fU >> size);

	for (int i = 1; i < size; i++) {
		if ((bytes[i] & 0xc0) != 0x80)
			return 0;
		code = code << 6 | (bytes[i] & 0x3f);
	}
	return code < least[size] || code > 0x10ffff || (code >= 0xd800 && code < 0xe000) ? 0
	                                                                                  : size;
}

bool utf8_valid(const char *text)
{
	int size = 1;

	for (; *text && size > 0; text += size)
		size = character_size(text);
	return size > 0;
}

void utf8_mend(char *text)
{
	for (; *text; text += character_size(text))
		if (character_size(text) == 0)
			*text = '?';
}
