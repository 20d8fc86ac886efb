// SPDX-License-Identifier: GPL-2.0-or-later
/* The sub-TLVs of the Target FEC Stack: RFC 8029, 3.2, and three of our own. */

#include <zebra.h>

#include "ldpd/ext/ping/codec/codec.h"

#define FAMILY_IPV4 1
#define FAMILY_IPV6 2

static const struct standard {
	int type;
	enum ext_oam_kind kind;
	int family;
} standards[] = {
	{ 1, EXT_OAM_LDP, AF_INET },
	{ 2, EXT_OAM_LDP, AF_INET6 },
	/* The deprecated form does not name the sender. */
	{ 9, EXT_OAM_PW_128 },
	{ 10, EXT_OAM_PW_128, AF_INET },
	{ 24, EXT_OAM_PW_128, AF_INET6 },
	{ 11, EXT_OAM_PW_129, AF_INET },
	{ 25, EXT_OAM_PW_129, AF_INET6 },
	{ 14, EXT_OAM_GENERIC, AF_INET },
	{ 15, EXT_OAM_GENERIC, AF_INET6 },
	{ 16, EXT_OAM_NIL },
	{ 3, EXT_OAM_FOREIGN },
	{ 4, EXT_OAM_FOREIGN },
	{ 6, EXT_OAM_FOREIGN },
	{ 7, EXT_OAM_FOREIGN },
	{ 8, EXT_OAM_FOREIGN },
	{ 12, EXT_OAM_FOREIGN },
	{ 13, EXT_OAM_FOREIGN },
};

static bool get_address(struct ext_bytes *value, int family, struct ext_prefix *address)
{
	size_t len = PSIZE(ext_host_bits(family));

	if (!family || value->len < len)
		return false;
	ext_prefix_set_host(address, family, ext_get_bytes(value, len).at);
	return true;
}

static bool shorten(struct ext_prefix *prefix, uint8_t len)
{
	struct ext_prefix whole = *prefix;

	if (len > whole.len)
		return false;
	ext_prefix_set(prefix, whole.family, whole.addr, len);
	return true;
}

static bool decode_pw_129(struct ext_bytes value, struct ext_oam_fec *fec)
{
	struct ext_bytes ids;

	if (value.len < 2)
		return false;
	fec->pw_type = ext_get16(&value);
	ids = value;
	for (int i = 0; i < 3; i++) {
		if (value.len < 2 || value.len < 2U + value.at[1])
			return false;
		ext_get_bytes(&value, 2U + value.at[1]);
	}
	ids.len -= value.len;
	if (value.len > 3 || ids.len > sizeof(fec->ids))
		return false;
	fec->ids_len = ids.len;
	memcpy(fec->ids, ids.at, ids.len);
	return true;
}

/* Some routers count the padding in the length, so a value may be longer than it need be. */
static bool decode_standard(struct ext_bytes value, int family, struct ext_oam_fec *fec)
{
	if (family && !get_address(&value, family, &fec->prefix))
		return false;
	if (ext_oam_is_pseudowire(fec) &&
	    !get_address(&value, family ? family : AF_INET, &fec->via))
		return false;

	switch (fec->kind) {
	case EXT_OAM_LDP:
	case EXT_OAM_GENERIC:
		return value.len >= 1 && value.len <= 4 && shorten(&fec->prefix, value.at[0]);
	case EXT_OAM_PW_128:
		if (value.len < 6 || value.len > 8)
			return false;
		fec->number = ext_get32(&value);
		fec->pw_type = ext_get16(&value);
		return true;
	case EXT_OAM_PW_129:
		return decode_pw_129(value, fec);
	case EXT_OAM_NIL:
		if (value.len != 4)
			return false;
		fec->number = ECHO_LABEL(ext_get32(&value));
		return true;
	case EXT_OAM_EXTERNAL:
	case EXT_OAM_LM_ADDRESS:
	case EXT_OAM_CR_LSP:
	case EXT_OAM_FOREIGN:
		break;
	}
	return true;
}

static int family_of(uint8_t number)
{
	return number == FAMILY_IPV4 ? AF_INET : number == FAMILY_IPV6 ? AF_INET6 : AF_UNSPEC;
}

static bool decode_external(struct ext_bytes value, struct ext_oam_fec *fec)
{
	const uint8_t *head = value.at;

	if (value.len < 4)
		return false;
	ext_get32(&value);
	return get_address(&value, family_of(head[0]), &fec->prefix) &&
	       shorten(&fec->prefix, head[1]) &&
	       get_address(&value, family_of(head[2]), &fec->via) && !value.len;
}

uint8_t echo_fec_decode(uint16_t type, struct ext_bytes value, const struct ext_codepoints *cps,
			struct ext_oam_fec *fec)
{
	bool good;

	memset(fec, 0, sizeof(*fec));
	for (const struct standard *each = standards; each < standards + array_size(standards);
	     each++) {
		fec->kind = each->kind;
		if (each->type == type)
			return decode_standard(value, each->family, fec) ? 0 : ECHO_MALFORMED;
	}

	if (type == cps->value[EXT_CP_PING_EXTERNAL_FEC]) {
		fec->kind = EXT_OAM_EXTERNAL;
		good = decode_external(value, fec);
	} else if (type == cps->value[EXT_CP_PING_LM_ADDRESS_FEC]) {
		fec->kind = EXT_OAM_LM_ADDRESS;
		good = get_address(&value, value.len == IPV4_MAX_BYTELEN ? AF_INET : AF_INET6,
				   &fec->prefix) &&
		       !value.len;
	} else if (type == cps->value[EXT_CP_PING_CR_LSP_FEC]) {
		fec->kind = EXT_OAM_CR_LSP;
		good = get_address(&value, AF_INET, &fec->prefix) && value.len == 4;
		fec->number = good ? ext_get32(&value) & UINT16_MAX : 0;
	} else {
		fec->kind = EXT_OAM_FOREIGN;
		return ECHO_NOT_UNDERSTOOD;
	}
	return good ? 0 : ECHO_MALFORMED;
}

static void put_address(struct stream *s, const struct ext_prefix *address)
{
	if (address->family)
		stream_put(s, address->addr, PSIZE(ext_host_bits(address->family)));
}

uint16_t echo_fec_encode(struct stream *s, const struct ext_codepoints *cps,
			 const struct ext_oam_fec *fec)
{
	const struct standard *each = standards;

	if (fec->kind == EXT_OAM_EXTERNAL) {
		stream_putc(s, fec->prefix.family == AF_INET ? FAMILY_IPV4 : FAMILY_IPV6);
		stream_putc(s, fec->prefix.len);
		stream_putc(s, fec->via.family == AF_INET ? FAMILY_IPV4 : FAMILY_IPV6);
		stream_putc(s, 0);
	}
	put_address(s, &fec->prefix);
	put_address(s, &fec->via);

	switch (fec->kind) {
	case EXT_OAM_EXTERNAL:
		return cps->value[EXT_CP_PING_EXTERNAL_FEC];
	case EXT_OAM_LM_ADDRESS:
		return cps->value[EXT_CP_PING_LM_ADDRESS_FEC];
	case EXT_OAM_CR_LSP:
		stream_putl(s, fec->number);
		return cps->value[EXT_CP_PING_CR_LSP_FEC];
	case EXT_OAM_LDP:
	case EXT_OAM_GENERIC:
		stream_putc(s, fec->prefix.len);
		break;
	case EXT_OAM_PW_128:
		stream_putl(s, fec->number);
		stream_putw(s, fec->pw_type);
		break;
	case EXT_OAM_PW_129:
		stream_putw(s, fec->pw_type);
		stream_put(s, fec->ids, fec->ids_len);
		break;
	case EXT_OAM_NIL:
		stream_putl(s, fec->number << MPLS_LS_LABEL_SHIFT);
		break;
	case EXT_OAM_FOREIGN:
		break;
	}
	while (each < standards + array_size(standards) - 1 &&
	       (each->kind != fec->kind || each->family != fec->prefix.family))
		each++;
	return each->type;
}
