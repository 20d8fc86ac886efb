// SPDX-License-Identifier: GPL-2.0-or-later
/* A FEC as LSP ping names it: RFC 8029, 3.2. */

#ifndef _LDP_EXT_CORE_CODEC_OAM_H
#define _LDP_EXT_CORE_CODEC_OAM_H

#include "ldpd/ext/core/common/prefix.h"

enum ext_oam_kind {
	EXT_OAM_NIL,
	EXT_OAM_LDP,
	/* An address, whatever the labels that lead to it */
	EXT_OAM_GENERIC,
	EXT_OAM_EXTERNAL,
	EXT_OAM_LM_ADDRESS,
	EXT_OAM_CR_LSP,
	EXT_OAM_PW_128,
	EXT_OAM_PW_129,
	/* A standard one that ldpd never has a label for */
	EXT_OAM_FOREIGN,
};

struct ext_oam_fec {
	enum ext_oam_kind kind;
	/* Also a CR-LSP's ingress, and the PE that sends on a pseudowire */
	struct ext_prefix prefix;
	/* The resolution nexthop, or the PE that receives */
	struct ext_prefix via;
	/* The Nil FEC's label, the CR-LSP's local ID, or the PW ID */
	uint32_t number;
	uint16_t pw_type;
	/* FEC 129's AGI and two AIIs, each with its type and length */
	uint8_t ids_len;
	uint8_t ids[UINT8_MAX];
};

static inline bool ext_oam_is_pseudowire(const struct ext_oam_fec *fec)
{
	return fec->kind == EXT_OAM_PW_128 || fec->kind == EXT_OAM_PW_129;
}

#endif /* _LDP_EXT_CORE_CODEC_OAM_H */
