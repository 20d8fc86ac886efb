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
	circuit->name = ext_config_string(node, "name");
	circuit->interface = ext_config_string(node, "interface");
	circuit->local_aii = read_aii(node, "local-aii", &circuit->local);
	circuit->remote_aii = read_aii(node, "remote-aii", &circuit->remote);
	circuit->mtu = ext_config_number(node, "mtu", 0);
}

void pw_config_read(const struct lyd_node *node)
{
	const char *point = ext_config_string(node, "switching-point");
	struct pw_route_config *route;

	pw_config.is_spe = point;
	aii_parse(point ? point : "default", &pw_config.switching_point);
	pw_config.l2vpn_data_plane = ext_config_flag(node, "l2vpn-data-plane");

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

	darr_free(pw_config.circuits);
	ext_config_each (entry, node, "pseudowire")
		read_circuit(darr_appendz_mt(pw_config.circuits, MTYPE_PW_CONFIG), entry);
}
