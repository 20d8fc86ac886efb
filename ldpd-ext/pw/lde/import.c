// SPDX-License-Identifier: GPL-2.0-or-later
/* Takes BGP's best paths into the PW routing table. */

#include <zebra.h>

#include "ldpd/ext/core/lde/discovery.h"
#include "ldpd/ext/pw/lde/bgp.h"

static const char *const unanswered = "bgpd has not answered yet";
static const char *obstacle;

static void drop_all(const char *reason)
{
	obstacle = reason;
	pw_table_mark_imported();
	pw_table_sweep_imported();
}

static void take_routes(const struct pw_bgp_msg *msg)
{
	if (msg->signal == PW_BGP_TABLE) {
		obstacle = NULL;
		pw_table_mark_imported();
	}
	for (size_t i = 0; i < msg->count && i < array_size(msg->routes); i++)
		if (aii_length_is_valid(msg->routes[i].nlri.prefix.len))
			pw_table_import(&msg->routes[i].nlri, &msg->routes[i].next_hop);
	if (msg->last)
		pw_table_sweep_imported();
}

static void from_bgpd(const void *message)
{
	const struct pw_bgp_msg *msg = message;

	if (msg->signal == PW_BGP_HELLO)
		pw_export_afresh();
	if (!pw_config.has_bgp || msg->signal == PW_BGP_HELLO)
		return;

	if (msg->signal == PW_BGP_OFF)
		drop_all("bgpd has no \"address-family l2vpn mspw\" in the default VRF");
	else if (msg->signal == PW_BGP_ABSENT)
		drop_all("bgpd is not running");
	else
		take_routes(msg);
	pw_spe_routes_changed();
}

void pw_import_configure(void)
{
	if (!pw_config.has_bgp)
		drop_all(unanswered);
}

void pw_import_restart(void)
{
	obstacle = unanswered;
	if (pw_config.has_bgp)
		pw_export_afresh();
}

const char *pw_bgp_obstacle(void)
{
	if (!obstacle && !ext_transport_address().family)
		return "LDP has no transport address to give as the next hop";
	return obstacle;
}

void pw_import_init(void)
{
	obstacle = unanswered;
	ext_zapi_listen(EXT_ZAPI_AII_IMPORT, from_bgpd);
}
