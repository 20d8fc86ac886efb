// SPDX-License-Identifier: GPL-2.0-or-later
/* Writes and reads the members of a message. */

#include <zebra.h>

#include "ldpd/ext/core/common/coder.h"

void ext_code_bytes(struct ext_coder *coder, void *bytes, size_t len)
{
	if (!coder->reading)
		stream_put(coder->stream, bytes, len);
	else if (coder->failed || STREAM_READABLE(coder->stream) < len)
		coder->failed = true;
	else
		stream_get(bytes, coder->stream, len);
}

static uint64_t load(const void *member, size_t size)
{
	return size == 1   ? *(const uint8_t *)member
	       : size == 2 ? *(const uint16_t *)member
	       : size == 4 ? *(const uint32_t *)member
			   : *(const uint64_t *)member;
}

static void store(void *member, size_t size, uint64_t value)
{
	if (size == 1)
		*(uint8_t *)member = value;
	else if (size == 2)
		*(uint16_t *)member = value;
	else if (size == 4)
		*(uint32_t *)member = value;
	else
		*(uint64_t *)member = value;
}

void ext_code_number(struct ext_coder *coder, void *member, size_t size, size_t bytes)
{
	uint64_t wire = coder->reading ? 0 : htobe64(load(member, size));

	ext_code_bytes(coder, (uint8_t *)&wire + sizeof(wire) - bytes, bytes);
	if (!coder->reading)
		return;
	store(member, size, be64toh(wire));
	coder->failed |= load(member, size) != be64toh(wire);
}

size_t ext_code_within(struct ext_coder *coder, size_t value, size_t most)
{
	coder->failed |= value > most;
	return coder->failed ? 0 : value;
}

void ext_code_flag(struct ext_coder *coder, bool *flag)
{
	uint8_t byte = *flag;

	ext_code(coder, byte, 1);
	if (coder->reading)
		*flag = byte;
}

void ext_code_text(struct ext_coder *coder, char *text, size_t size)
{
	size_t len = strnlen(text, size - 1);

	ext_code(coder, len, 2);
	ext_code_bytes(coder, text, ext_code_within(coder, len, size - 1));
}

/* The family goes as the length of its address. */
void ext_code_prefix(struct ext_coder *coder, struct ext_prefix *prefix)
{
	uint8_t bytes = prefix->family ? ext_host_bits(prefix->family) / 8 : 0;

	ext_code(coder, bytes, 1);
	if (!bytes)
		return;
	if (coder->reading)
		prefix->family = bytes == IPV4_MAX_BYTELEN ? AF_INET : AF_INET6;
	coder->failed |= 8 * bytes != ext_host_bits(prefix->family);
	ext_code_bytes(coder, prefix->addr, bytes);
	ext_code(coder, prefix->len, 1);
	ext_code_within(coder, prefix->len, ext_host_bits(prefix->family));
}

void ext_code_nexthop(struct ext_coder *coder, struct ext_nexthop *nexthop)
{
	size_t count = ext_code_count(coder, nexthop->label_count, nexthop->labels);

	for (size_t i = 0; i < count; i++)
		ext_code(coder, nexthop->labels[i], 4);
	ext_code_prefix(coder, &nexthop->gateway);
	ext_code(coder, nexthop->ifindex, 4);
}
