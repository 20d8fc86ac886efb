// SPDX-License-Identifier: GPL-2.0-or-later
/* The NLRI of RFC 7267, 4.1.3, and the route distinguishers of RFC 4364, 4.2. */

#include <zebra.h>

#include "lib/prefix.h"
#include "lib/printfrr.h"

#include "ldpd/ext/pw/codec/nlri.h"

#define RD_BITS (8 * PW_RD_LEN)

enum rd_type { RD_SHORT_AS, RD_ADDRESS, RD_LONG_AS };

uint8_t pw_nlri_pack(const struct pw_nlri *nlri, uint8_t bytes[PW_NLRI_LEN])
{
	memset(bytes, 0, PW_NLRI_LEN);
	if (!nlri->prefix.len)
		return 0;
	memcpy(bytes, &nlri->rd, PW_RD_LEN);
	memcpy(bytes + PW_RD_LEN, &nlri->prefix.aii, AII_LEN);
	return RD_BITS + nlri->prefix.len;
}

/*
 * The RFC counts 128 among the invalid lengths, yet that is the global ID and prefix which it
 * tells a T-PE to advertise. Only the lengths that cut the AC ID are refused.
 */
static bool length_is_valid(unsigned int bits)
{
	return !bits || (bits > RD_BITS && aii_length_is_valid(bits - RD_BITS));
}

bool pw_nlri_unpack(struct pw_nlri *nlri, const uint8_t *bytes, unsigned int bits)
{
	memset(nlri, 0, sizeof(*nlri));
	if (!length_is_valid(bits))
		return false;
	if (bits) {
		memcpy(&nlri->rd, bytes, PW_RD_LEN);
		nlri->prefix = aii_prefix_of(bytes + PW_RD_LEN, bits - RD_BITS);
	}
	return true;
}

static uint32_t get_number(const uint8_t *at, size_t len)
{
	uint32_t value = 0;

	while (len--)
		value = value << 8 | *at++;
	return value;
}

static void put_number(uint8_t *at, size_t len, uint64_t value)
{
	for (; len--; value >>= 8)
		at[len] = value;
}

size_t pw_nlri_decode(struct pw_nlri *nlri, uint32_t *path_id, const uint8_t *at, size_t len)
{
	size_t start = path_id ? sizeof(*path_id) : 0, end;

	if (len <= start)
		return 0;
	if (path_id)
		*path_id = get_number(at, start);
	end = start + 1 + PSIZE(at[start]);
	return end <= len && pw_nlri_unpack(nlri, at + start + 1, at[start]) ? end : 0;
}

static bool parse_number(const char *text, uint64_t *number)
{
	size_t digits = strspn(text, "0123456789");

	*number = strtoull(text, NULL, 10);
	return digits && !text[digits] && *number <= UINT32_MAX;
}

bool pw_rd_parse(const char *text, struct pw_rd *rd)
{
	char first[INET_ADDRSTRLEN];
	size_t span = strcspn(text, ":"), width;
	uint64_t owner, number;
	struct in_addr address;
	enum rd_type type;

	if (!text[span] || span >= sizeof(first) || !parse_number(text + span + 1, &number))
		return false;
	strlcpy(first, text, span + 1);
	if (parse_number(first, &owner)) {
		type = owner > UINT16_MAX ? RD_LONG_AS : RD_SHORT_AS;
	} else if (inet_pton(AF_INET, first, &address) == 1) {
		type = RD_ADDRESS;
		owner = ntohl(address.s_addr);
	} else {
		return false;
	}

	width = type == RD_SHORT_AS ? 2 : 4;
	put_number(rd->bytes, 2, type);
	put_number(rd->bytes + 2, width, owner);
	put_number(rd->bytes + 2 + width, 6 - width, number);
	return type == RD_SHORT_AS || number <= UINT16_MAX;
}

const char *pw_rd_text(const struct pw_rd *rd, char text[PW_RD_TEXT_SIZE])
{
	const uint8_t *at = rd->bytes;
	uint32_t type = get_number(at, 2);
	struct in_addr address = { htonl(get_number(at + 2, 4)) };

	if (type == RD_SHORT_AS)
		snprintf(text, PW_RD_TEXT_SIZE, "%u:%u", get_number(at + 2, 2),
			 get_number(at + 4, 4));
	else if (type == RD_ADDRESS)
		snprintfrr(text, PW_RD_TEXT_SIZE, "%pI4:%u", &address, get_number(at + 6, 2));
	else if (type == RD_LONG_AS)
		snprintf(text, PW_RD_TEXT_SIZE, "%u:%u", get_number(at + 2, 4),
			 get_number(at + 6, 2));
	else
		snprintf(text, PW_RD_TEXT_SIZE, "0x%08x%08x", get_number(at, 4),
			 get_number(at + 4, 4));
	return text;
}
