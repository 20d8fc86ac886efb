// SPDX-License-Identifier: GPL-2.0-or-later
/* What a peer sends: LM-Address label messages, and word of a conflict. */

#include <zebra.h>

#include "ldpd/ext/dwl/lde/dwl.h"

void dwl_receive(struct ext_peer *peer, const void *decoded)
{
	const struct ext_label_msg *msg = decoded;

	if (msg->type == MSG_TYPE_NOTIFICATION)
		zlog_warn(
			"lsr-id %pI4 has given one of our Domain Wide Labels to another FEC; see its \"show mpls ldp domain-wide-labels\"",
			&peer->id);
	else
		ext_lib_receive(&dwl_lm_lib, peer, msg);
}
