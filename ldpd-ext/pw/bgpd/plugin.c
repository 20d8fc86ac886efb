// SPDX-License-Identifier: GPL-2.0-or-later
/* The start of the family in bgpd. */

#include <zebra.h>

#include "lib/libfrr.h"

#include "ldpd/ext/pw/bgpd/bgpd.h"

#include "bgpd/bgp_packet.h"

static int late_init(struct event_loop *loop)
{
	hook_register(bgp_nlri_parse_mspw, mspw_receive);
	mspw_exchange_init();
	mspw_vty_init();
	mspw_clear_init();
	return 0;
}

static void __attribute__((constructor)) register_module(void)
{
	hook_register(frr_late_init, late_init);
}
