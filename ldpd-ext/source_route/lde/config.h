// SPDX-License-Identifier: GPL-2.0-or-later
/* Source routes: the configuration. It is valid until the next one is read. */

#ifndef _LDP_EXT_SOURCE_ROUTE_LDE_CONFIG_H
#define _LDP_EXT_SOURCE_ROUTE_LDE_CONFIG_H

#include "ldpd/ext/core/lde/lde.h"
#include "ldpd/ext/core/lde/path.h"

struct source_route_entry {
	const char *name;
	struct ext_tunnel_config tunnel;
};

struct source_route_config {
	struct source_route_entry *routes; /* a darr */
};

extern struct source_route_config source_route_config;

extern void source_route_config_read(const struct lyd_node *node);

#endif /* _LDP_EXT_SOURCE_ROUTE_LDE_CONFIG_H */
