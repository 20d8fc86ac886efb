// SPDX-License-Identifier: GPL-2.0-or-later
/* The LM-Address FEC element, and the notification of a conflict. */

#ifndef _LDP_EXT_DWL_CODEC_CODEC_H
#define _LDP_EXT_DWL_CODEC_CODEC_H

#include "ldpd/ext/core/codec/label.h"

extern bool dwl_claims(const struct ext_msg *msg, const struct ext_codepoints *cps);
/* Leaves a struct ext_label_msg. That of a Notification has no elements. */
extern uint32_t dwl_decode(const struct ext_msg *msg, const struct ext_codepoints *cps,
			   struct ext_decoded *out);
extern void dwl_encode(struct stream *s, const struct ext_codepoints *cps,
		       const struct ext_label_msg *msg, const struct ext_fec_elem *elem);
extern void dwl_encode_conflict(struct stream *s, const struct ext_codepoints *cps,
				const struct ext_fec_elem *elem);

/* Section 7.5 has DWLs on Host Address FECs, which ldpd knows only as host prefixes. */
extern void dwl_hosts_to_prefixes(const struct ext_msg *msg);

#endif /* _LDP_EXT_DWL_CODEC_CODEC_H */
