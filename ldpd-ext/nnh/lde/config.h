// SPDX-License-Identifier: GPL-2.0-or-later
/* Next-nexthop labels: the configuration. It is valid until the next one is read. */

#ifndef _LDP_EXT_NNH_LDE_CONFIG_H
#define _LDP_EXT_NNH_LDE_CONFIG_H

#include "ldpd/ext/core/lde/lde.h"

struct nnh_config {
	bool on_request;
	struct in_addr *advertise_to; /* a darr */
	int64_t dampening_us;
};

extern struct nnh_config nnh_config;

extern void nnh_config_read(const struct lyd_node *node);

#endif /* _LDP_EXT_NNH_LDE_CONFIG_H */
