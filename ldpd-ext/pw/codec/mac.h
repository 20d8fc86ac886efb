// SPDX-License-Identifier: GPL-2.0-or-later
/* The MAC Address Withdraw of VPLS: RFC 4762, 6.2, and RFC 7361. */

#ifndef _LDP_EXT_PW_CODEC_MAC_H
#define _LDP_EXT_PW_CODEC_MAC_H

#include "ldpd/ext/pw/codec/codec.h"

/* With no addresses, it stands for all that were not learned from its sender. */
struct pw_mac_withdraw {
	uint16_t pw_type;
	uint32_t pw_id; /* or 0, if its FEC is not one FEC 128 pseudowire */
	struct ext_bytes addresses;
	/* With no addresses, it stands for just those that were learned from its sender. */
	bool senders_own;
};

extern bool pw_mac_claims(const struct ext_msg *msg);
extern uint32_t pw_mac_parse(const struct ext_msg *msg, struct pw_mac_withdraw *withdraw,
			     struct ext_decoded *out);
/* How many addresses one message can list, in a PDU of this length */
extern size_t pw_mac_room(size_t pdu_len);
extern void pw_mac_encode(struct stream *s, const struct pw_mac_withdraw *withdraw);

#endif /* _LDP_EXT_PW_CODEC_MAC_H */
