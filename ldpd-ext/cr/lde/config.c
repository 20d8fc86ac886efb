// SPDX-License-Identifier: GPL-2.0-or-later
/* CR-LDP: reads the configuration. */

#include <zebra.h>
#include <math.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/tree.h"
#include "ldpd/ext/cr/lde/config.h"

DEFINE_MTYPE_STATIC(LDP_EXT, CR_CONFIG, "CR-LDP configuration");

struct cr_config cr_config;

static void read_constraints(const struct lyd_node *config, struct cr_msg *request)
{
	const struct lyd_node *priority = ext_config_child(config, "priority");
	const char *bandwidth = ext_config_string(config, "bandwidth");

	request->label = ext_config_number(config, "exit-label", NO_LABEL);
	request->has_pinning = request->pinned = ext_config_flag(config, "pinned");
	request->has_class = ext_config_child(config, "resource-class");
	request->resource_class = ext_config_number(config, "resource-class", 0);
	request->setup = ext_config_number(priority, "setup", CR_DEFAULT_PRIORITY);
	request->holding = ext_config_number(priority, "holding", CR_DEFAULT_PRIORITY);
	request->has_preemption = request->setup != CR_DEFAULT_PRIORITY ||
				  request->holding != CR_DEFAULT_PRIORITY;
	if (bandwidth) {
		request->has_traffic = true;
		request->traffic.pdr = request->traffic.cdr = strtof(bandwidth, NULL) / 8;
		request->traffic.pbs = request->traffic.cbs = INFINITY;
	}
}

void cr_config_read(const struct lyd_node *node)
{
	struct cr_terminate_config *terminate;
	struct cr_lsp_config *lsp;

	darr_free(cr_config.terminates);
	ext_config_each (entry, node, "terminate") {
		terminate = darr_appendz_mt(cr_config.terminates, MTYPE_CR_CONFIG);
		terminate->interface = ext_config_string(entry, "interface");
		ext_config_prefix(entry, "next-hop", &terminate->nexthop);
		terminate->low = ext_config_number(entry, "low", 0);
		terminate->high = ext_config_number(entry, "high", 0);
	}

	darr_foreach_p (cr_config.lsps, lsp)
		ext_tunnel_config_free(&lsp->tunnel);
	darr_free(cr_config.lsps);
	ext_config_each (entry, node, "lsp") {
		const struct lyd_node *origin = ext_config_child(entry, "origin");

		lsp = darr_appendz_mt(cr_config.lsps, MTYPE_CR_CONFIG);
		lsp->name = ext_config_string(entry, "name");
		lsp->origin = ext_config_string(origin, "interface");
		ext_tunnel_config_read(&lsp->tunnel, entry, ext_config_number(origin, "label", 0));
		read_constraints(entry, &lsp->constraints);
	}
}
