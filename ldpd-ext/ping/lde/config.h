// SPDX-License-Identifier: GPL-2.0-or-later
/* LSP ping: the configuration. It is valid until the next one is read. */

#ifndef _LDP_EXT_PING_LDE_CONFIG_H
#define _LDP_EXT_PING_LDE_CONFIG_H

#include "ldpd/ext/core/lde/lde.h"

struct ping_config {
	uint32_t rate;		 /* 0 without the block */
	const char *prefix_list; /* or NULL */
};

extern struct ping_config ping_config;

extern void ping_config_read(const struct lyd_node *node);

#endif /* _LDP_EXT_PING_LDE_CONFIG_H */
