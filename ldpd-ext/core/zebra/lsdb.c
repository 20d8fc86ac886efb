// SPDX-License-Identifier: GPL-2.0-or-later
/* Passes the link-state database from the IGPs to ldpd, and ldpd's requests back. */

#include <zebra.h>

#include "ldpd/ext/core/common/lsdb.h"
#include "ldpd/ext/core/zebra/zebra.h"

static bool is_igp(const struct zserv *client)
{
	return !client->session_id &&
	       (client->proto == ZEBRA_ROUTE_OSPF || client->proto == ZEBRA_ROUTE_OSPF6 ||
		client->proto == ZEBRA_ROUTE_ISIS);
}

static struct ext_awaited_links awaited = { EXT_ZAPI_AWAITED_LINKS };

static void tell_awaited(void)
{
	struct zserv *client;

	ext_frr_each (zserv_client_list, zrouter.client_list, client)
		if (is_igp(client))
			ext_client_send(client, &awaited);
}

static void awaited_received(const void *message)
{
	awaited = *(const struct ext_awaited_links *)message;
	tell_awaited();
}

/* It is also the first word from an IGP that has just connected. */
static void changed(const void *message)
{
	if (awaited.count)
		tell_awaited();
	ext_ldpd_send(message);
}

static void part_received(const void *message)
{
	ext_ldpd_send(message);
}

static void requested(const void *message)
{
	const struct ext_lsdb_notice *request = message;
	struct zserv *client;

	ext_frr_each (zserv_client_list, zrouter.client_list, client)
		if (is_igp(client) &&
		    (!request->source ||
		     request->source == ext_lsdb_source(client->proto, client->instance)))
			ext_client_send(client, request);
}

static int client_closed(struct zserv *client)
{
	struct ext_lsdb_part empty = { EXT_ZAPI_LSDB,
				       ext_lsdb_source(client->proto, client->instance),
				       .first = true, .last = true };

	if (is_igp(client) && !zebra_router_in_shutdown())
		ext_ldpd_send(&empty);
	if (client->proto == ZEBRA_ROUTE_LDP && !client->session_id && awaited.count &&
	    !zebra_router_in_shutdown())
		awaited_received(&(struct ext_awaited_links){ EXT_ZAPI_AWAITED_LINKS });
	return 0;
}

void ext_lsdb_relay_init(void)
{
	ext_client_listen(EXT_ZAPI_LSDB_CHANGED, changed, is_igp);
	ext_client_listen(EXT_ZAPI_LSDB, part_received, is_igp);
	ext_ldpd_listen(EXT_ZAPI_LSDB_REQUEST, requested);
	ext_ldpd_listen(EXT_ZAPI_AWAITED_LINKS, awaited_received);
	hook_register(zserv_client_close, client_closed);
}
