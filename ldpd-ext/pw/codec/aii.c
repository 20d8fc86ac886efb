// SPDX-License-Identifier: GPL-2.0-or-later
/* AIIs as text: 65000:192.0.2.1:7, 65000:192.0.2.1/64, default. */

#include <zebra.h>

#include "lib/prefix.h"
#include "lib/printfrr.h"

#include "ldpd/ext/pw/codec/aii.h"

struct fields {
	uint32_t global;
	struct in_addr prefix;
	uint32_t circuit;
};

struct aii_prefix aii_prefix_of(const uint8_t *bytes, uint8_t len)
{
	struct aii_prefix prefix = { .len = len };

	memcpy(prefix.aii.bytes, bytes, PSIZE(len));
	if (len % 8)
		prefix.aii.bytes[len / 8] &= 0xff00 >> len % 8;
	return prefix;
}

bool aii_prefix_covers(const struct aii_prefix *prefix, const struct aii *aii)
{
	struct aii_prefix masked = aii_prefix_of(aii->bytes, prefix->len);

	return aii_prefix_cmp(&masked, prefix) == 0;
}

static bool take_number(const char **text, uint32_t *number)
{
	unsigned long long value;
	char *end;

	if (!isdigit((unsigned char)**text))
		return false;
	value = strtoull(*text, &end, 10);
	*text = end;
	*number = value;
	return value <= UINT32_MAX;
}

static bool take(const char **text, char expected)
{
	bool found = **text == expected;

	*text += found;
	return found;
}

bool aii_parse(const char *text, struct aii_prefix *prefix)
{
	uint32_t global, circuit = 0, len = AII_ROUTER_BITS, given;
	char address[INET_ADDRSTRLEN];
	struct fields fields;
	size_t span;

	memset(prefix, 0, sizeof(*prefix));
	if (strmatch(text, "default"))
		return true;
	if (!take_number(&text, &global) || !take(&text, ':'))
		return false;

	span = strcspn(text, ":/");
	if (span >= sizeof(address))
		return false;
	strlcpy(address, text, span + 1);
	text += span;
	if (inet_pton(AF_INET, address, &fields.prefix) != 1)
		return false;

	if (take(&text, ':')) {
		len = AII_BITS;
		if (!take_number(&text, &circuit))
			return false;
	}
	if (take(&text, '/')) {
		if (!take_number(&text, &given) || !given || !aii_length_is_valid(given) ||
		    (given == AII_BITS) != (len == AII_BITS))
			return false;
		len = given;
	}

	fields.global = htonl(global);
	fields.circuit = htonl(circuit);
	*prefix = aii_prefix_of((const uint8_t *)&fields, len);
	return !*text;
}

const char *aii_router_text(const struct aii *aii, char text[AII_TEXT_SIZE])
{
	struct fields fields;

	memcpy(&fields, aii, sizeof(fields));
	snprintfrr(text, AII_TEXT_SIZE, "%u:%pI4", ntohl(fields.global), &fields.prefix);
	return text;
}

const char *aii_text(const struct aii *aii, char text[AII_TEXT_SIZE])
{
	size_t used = strlen(aii_router_text(aii, text));
	struct fields fields;

	memcpy(&fields, aii, sizeof(fields));
	snprintf(text + used, AII_TEXT_SIZE - used, ":%u", ntohl(fields.circuit));
	return text;
}

const char *aii_prefix_text(const struct aii_prefix *prefix, char text[AII_TEXT_SIZE])
{
	size_t used;

	if (!prefix->len)
		return "default";
	used = strlen(prefix->len == AII_BITS ? aii_text(&prefix->aii, text)
					      : aii_router_text(&prefix->aii, text));
	snprintf(text + used, AII_TEXT_SIZE - used, "/%u", prefix->len);
	return text;
}
