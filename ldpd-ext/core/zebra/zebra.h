// SPDX-License-Identifier: GPL-2.0-or-later
/* zebra: the only process that touches the kernel. */

#ifndef _LDP_EXT_CORE_ZEBRA_ZEBRA_H
#define _LDP_EXT_CORE_ZEBRA_ZEBRA_H

#include "lib/hook.h"
#include "lib/memory.h"
#include "lib/table.h"
#include "zebra/rib.h"
#include "zebra/zebra_router.h"
#include "zebra/zebra_vrf.h"
#include "zebra/zserv.h"

#include "ldpd/ext/compat.h"
#include "ldpd/ext/core/common/plugin.h"
#include "ldpd/ext/core/common/prefix.h"
#include "ldpd/ext/core/common/zapi.h"

#ifdef EXT_PROCESS
#error "This file has the header of another process already"
#endif
#define EXT_PROCESS "zebra"

struct ext_zebra_plugin {
	/* zebra has started, and has no client yet. stale.h has the hook for the end of ldpd. */
	void (*init)(void);
};

#define EXT_PLUGINS ext_zebra_plugins
extern const struct ext_zebra_plugin *EXT_PLUGINS[EXT_MAX_FEATURES + 1];

#define EXT_ZEBRA_PLUGIN(plugin) EXT_REGISTER(EXT_PLUGINS, plugin)

/* Messages from and to lde. */
extern void ext_ldpd_listen(enum ext_zapi_type type, ext_zapi_handler *handler);
extern void ext_ldpd_send(const void *message);

/* The same for other daemons */
extern void ext_client_listen(enum ext_zapi_type type, ext_zapi_handler *handler,
			      bool (*may_send)(const struct zserv *client));
extern void ext_client_send(struct zserv *client, const void *message);

extern struct label_manager lbl_mgr;

static inline struct zebra_vrf *ext_zebra_vrf(void)
{
	return zebra_vrf_lookup_by_id(VRF_DEFAULT);
}

/* The prefix's node, or NULL. The table may be NULL too. */
static inline struct route_node *ext_zebra_node_in(struct route_table *table,
						   const struct ext_prefix *prefix)
{
	struct route_node *rn;
	struct prefix p;

	ext_prefix_to(prefix, &p);
	rn = table ? route_node_lookup(table, &p) : NULL;
	if (rn)
		route_unlock_node(rn);
	return rn;
}

/* The RIB's node for the prefix, or NULL */
static inline struct route_node *ext_zebra_node(const struct ext_prefix *prefix)
{
	afi_t afi = family2afi(prefix->family);

	return ext_zebra_node_in(zebra_vrf_table(afi, SAFI_UNICAST, VRF_DEFAULT), prefix);
}

/* spread.c: these labels are the same on every router. */
extern void ext_spread_labels(uint32_t low, uint32_t high);

/* For events/ */
extern void ext_spread_init(void);
extern void ext_bandwidth_start(void);
extern void ext_lanes_start(void);
extern void ext_meters_start(void);
extern void ext_barriers_start(void);
extern void ext_ldpd_init(void);
extern void ext_label_manager_init(void);
extern void ext_lsdb_relay_init(void);
extern void ext_outcomes_init(void);
extern void ext_outcomes_stop(void);
extern void ext_restore_init(void);
/* Removes the labels that an earlier zebra has left in the kernel, and that this one has not. */
extern void ext_restore_sweep(void);
extern void ext_keeping_init(void);

#endif /* _LDP_EXT_CORE_ZEBRA_ZEBRA_H */
