// SPDX-License-Identifier: GPL-2.0-or-later
/* Next-nexthop labels: reads the configuration. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/tree.h"
#include "ldpd/ext/nnh/lde/config.h"

DEFINE_MTYPE_STATIC(LDP_EXT, NNH_CONFIG, "Next-nexthop configuration");

struct nnh_config nnh_config;

void nnh_config_read(const struct lyd_node *node)
{
	nnh_config.on_request = ext_config_flag(node, "advertise-on-request");
	nnh_config.dampening_us = ext_config_number(node, "dampening", 0) * 1000LL;
	darr_free(nnh_config.advertise_to);
	ext_config_each (entry, node, "advertise-to")
		yang_dnode_get_ipv4(darr_appendz_mt(nnh_config.advertise_to, MTYPE_NNH_CONFIG),
				    entry, "lsr-id");
}
