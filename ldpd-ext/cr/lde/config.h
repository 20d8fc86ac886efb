// SPDX-License-Identifier: GPL-2.0-or-later
/* CR-LDP: the configuration. It is valid until the next one is read. */

#ifndef _LDP_EXT_CR_LDE_CONFIG_H
#define _LDP_EXT_CR_LDE_CONFIG_H

#include "ldpd/ext/core/lde/lde.h"
#include "ldpd/ext/core/lde/path.h"
#include "ldpd/ext/cr/codec/codec.h"

struct cr_terminate_config {
	const char *interface;
	struct ext_prefix nexthop;
	uint32_t low, high;
};

struct cr_lsp_config {
	const char *name;
	const char *origin; /* the interface, or NULL */
	struct ext_tunnel_config tunnel;
	/* What its requests have on any path */
	struct cr_msg constraints;
};

/* Both are darrs. */
struct cr_config {
	struct cr_terminate_config *terminates;
	struct cr_lsp_config *lsps;
};

extern struct cr_config cr_config;

extern void cr_config_read(const struct lyd_node *node);

#endif /* _LDP_EXT_CR_LDE_CONFIG_H */
