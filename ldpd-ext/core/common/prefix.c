// SPDX-License-Identifier: GPL-2.0-or-later
/* A compact IP prefix or address. */

#include <zebra.h>

#include "lib/printfrr.h"

#include "ldpd/ext/core/common/prefix.h"

void ext_prefix_set(struct ext_prefix *p, int family, const void *addr, uint8_t len)
{
	*p = (struct ext_prefix){ .family = family, .len = len };
	memcpy(p->addr, addr, PSIZE(len));
	if (len % 8)
		p->addr[len / 8] &= 0xff00 >> (len % 8);
}

void ext_prefix_set_host(struct ext_prefix *p, int family, const void *addr)
{
	ext_prefix_set(p, family, addr, ext_host_bits(family));
}

void ext_prefix_from(struct ext_prefix *p, const struct prefix *from)
{
	ext_prefix_set(p, from->family, from->u.val, from->prefixlen);
}

void ext_prefix_to(const struct ext_prefix *p, struct prefix *to)
{
	memset(to, 0, sizeof(*to));
	to->family = p->family;
	to->prefixlen = p->len;
	memcpy(to->u.val, p->addr, sizeof(p->addr));
}

bool ext_prefix_parse(struct ext_prefix *p, const char *text)
{
	struct prefix parsed;

	if (!str2prefix(text, &parsed) || (parsed.family != AF_INET && parsed.family != AF_INET6))
		return false;
	ext_prefix_from(p, &parsed);
	return true;
}

bool ext_prefix_covers(const struct ext_prefix *outer, const struct ext_prefix *inner)
{
	struct ext_prefix cut;

	if (outer->len > inner->len)
		return false;
	ext_prefix_set(&cut, inner->family, inner->addr, outer->len);
	return ext_prefix_cmp(&cut, outer) == 0;
}

printfrr_ext_autoreg_p("LA", print_address);
static ssize_t print_address(struct fbuf *buf, struct printfrr_eargs *args, const void *ptr)
{
	const struct ext_prefix *p = ptr;
	char text[INET6_ADDRSTRLEN];

	return bputs(buf, p->family ? inet_ntop(p->family, p->addr, text, sizeof(text)) : "-");
}

printfrr_ext_autoreg_p("LP", print_prefix);
static ssize_t print_prefix(struct fbuf *buf, struct printfrr_eargs *args, const void *ptr)
{
	const struct ext_prefix *p = ptr;

	return bprintfrr(buf, "%pLA/%u", p, p->len);
}
