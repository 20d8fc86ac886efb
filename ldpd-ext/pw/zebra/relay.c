// SPDX-License-Identifier: GPL-2.0-or-later
/* Passes AII routes between ldpd and bgpd, and tells each when the other is absent. */

#include <zebra.h>

#include "ldpd/ext/core/zebra/stale.h"
#include "ldpd/ext/core/zebra/zebra.h"
#include "ldpd/ext/pw/common/bgp.h"

static const struct pw_bgp_msg no_bgpd = { EXT_ZAPI_AII_IMPORT, PW_BGP_ABSENT };
static const struct pw_bgp_msg no_ldpd = { EXT_ZAPI_AII_EXPORT, PW_BGP_ABSENT };

/* Its session, from its first message on */
static struct zserv *bgpd;

static bool is_bgpd(const struct zserv *client)
{
	return client->proto == ZEBRA_ROUTE_BGP && !client->session_id;
}

static void from_ldpd(const void *message)
{
	if (bgpd)
		ext_client_send(bgpd, message);
	else if (((const struct pw_bgp_msg *)message)->signal == PW_BGP_TABLE)
		ext_ldpd_send(&no_bgpd);
}

static void from_bgpd(const void *message)
{
	bgpd = zserv_find_client(ZEBRA_ROUTE_BGP, 0);
	if (zserv_find_client(ZEBRA_ROUTE_LDP, 0))
		ext_ldpd_send(message);
	else
		ext_client_send(bgpd, &no_ldpd);
}

static int client_closed(struct zserv *client)
{
	if (client != bgpd)
		return 0;
	bgpd = NULL;
	if (!zebra_router_in_shutdown())
		ext_ldpd_send(&no_bgpd);
	return 0;
}

static int age(enum ext_staleness what)
{
	if (what == EXT_DROP_ALL && !zebra_router_in_shutdown())
		ext_client_send(bgpd, &no_ldpd);
	return 0;
}

static void start(void)
{
	ext_ldpd_listen(EXT_ZAPI_AII_EXPORT, from_ldpd);
	ext_client_listen(EXT_ZAPI_AII_IMPORT, from_bgpd, is_bgpd);
	hook_register(zserv_client_close, client_closed);
	hook_register(ext_aging, age);
}

static const struct ext_zebra_plugin plugin = { .init = start };
EXT_ZEBRA_PLUGIN(plugin);
