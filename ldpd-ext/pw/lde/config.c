// SPDX-License-Identifier: GPL-2.0-or-later
/* Pseudowire routing: reads the configuration. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/tree.h"
#include "ldpd/ext/pw/lde/config.h"

DEFINE_MTYPE_STATIC(LDP_EXT, PW_CONFIG, "Pseudowire configuration");

struct pw_config pw_config;

static const char *read_aii(const struct lyd_node *node, const char *name, struct aii *aii)
{
	const char *text = ext_config_string(node, name);
	struct aii_prefix prefix;

	if (!text || !aii_parse(text, &prefix))
		return NULL;
	*aii = prefix.aii;
	return text;
}

static void read_circuit(struct pw_circuit_config *circuit, const struct lyd_node *node)
{
	const char *word = ext_config_string(node, "control-word");
	const char *agi = ext_config_string(node, "agi");

	circuit->name = ext_config_string(node, "name");
	circuit->interface = ext_config_string(node, "interface");
	circuit->local_aii = read_aii(node, "local-aii", &circuit->local);
	circuit->remote_aii = read_aii(node, "remote-aii", &circuit->remote);
	circuit->mtu = ext_config_number(node, "mtu", 0);
	circuit->flow_label = ext_config_flag(node, "flow-label");
	circuit->description = ext_config_string(node, "description");
	circuit->shutdown = ext_config_flag(node, "shutdown");
	circuit->propagates = ext_config_flag(node, "propagate-link-state");
	circuit->terms = ext_service_terms_read(node, true);
	if (agi)
		pw_build_agi(strtoul(agi, NULL, 10), strtoul(strchr(agi, ':') + 1, NULL, 10),
			     circuit->agi);
	if (word)
		circuit->control_word = strmatch(word, "required") ? PW_WORD_REQUIRED
								   : PW_WORD_PREFERRED;
}

void pw_config_read(const struct lyd_node *node)
{
	const char *point = ext_config_string(node, "switching-point");
	const char *rd = ext_config_string(ext_config_child(node, "bgp"), "rd");
	struct pw_route_config *route;

	pw_config.is_spe = point;
	aii_parse(point ? point : "default", &pw_config.switching_point);
	pw_config.l2vpn_data_plane = ext_config_flag(node, "l2vpn-data-plane");
	pw_config.has_bgp = rd && pw_rd_parse(rd, &pw_config.rd);

	darr_free(pw_config.aggregates);
	ext_config_each (entry, node, "aggregate")
		aii_parse(ext_config_string(entry, "prefix"),
			  darr_appendz_mt(pw_config.aggregates, MTYPE_PW_CONFIG));
	if (pw_config.aggregates)
		qsort(pw_config.aggregates, darr_len(pw_config.aggregates),
		      sizeof(*pw_config.aggregates), aii_prefix_cmp);

	darr_free(pw_config.advertised);
	ext_config_each (entry, node, "advertise")
		aii_parse(ext_config_string(entry, "prefix"),
			  darr_appendz_mt(pw_config.advertised, MTYPE_PW_CONFIG));

	darr_free(pw_config.routes);
	ext_config_each (entry, node, "route") {
		route = darr_appendz_mt(pw_config.routes, MTYPE_PW_CONFIG);
		aii_parse(ext_config_string(entry, "prefix"), &route->prefix);
		yang_dnode_get_ipv4(&route->via, entry, "via");
	}

	darr_free(pw_config.mac_flush_own);
	ext_config_each (entry, node, "mac-flush-own")
		yang_dnode_get_ipv4(darr_appendz_mt(pw_config.mac_flush_own, MTYPE_PW_CONFIG),
				    entry, "lsr-id");

	darr_free(pw_config.circuits);
	ext_config_each (entry, node, "pseudowire")
		read_circuit(darr_appendz_mt(pw_config.circuits, MTYPE_PW_CONFIG), entry);
}
