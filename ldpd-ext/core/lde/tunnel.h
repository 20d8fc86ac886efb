// SPDX-License-Identifier: GPL-2.0-or-later
/* What source routes and CR-LSPs share: the ways in, and their use by other plugins. */

#ifndef _LDP_EXT_CORE_LDE_TUNNEL_H
#define _LDP_EXT_CORE_LDE_TUNNEL_H

#include "ldpd/ext/core/lde/fib.h"
#include "ldpd/ext/core/lde/labels.h"
#include "ldpd/ext/core/lde/path.h"

struct ext_tunnel {
	struct ext_nexthops set;
	const struct ext_path *path;
};

/* Returns NULL, or why the tunnel of that name carries nothing. */
typedef const char *ext_tunnel_lookup(const char *name, struct ext_tunnel *tunnel);

extern void ext_tunnels_provide(const struct ext_feature *feature, ext_tunnel_lookup *lookup);
/* Asks the feature of that name. */
extern const char *ext_tunnel_get(const char *provider, const char *name,
				  struct ext_tunnel *tunnel);

/* Some tunnel, or something that one is built from, may have changed. */
DECLARE_HOOK(ext_tunnels_changed, (), ());
/* Has that hook called soon. */
extern void ext_tunnels_changed(void);

/* Linux has no IPv6 route through an IPv4 gateway. Finds the same neighbor's IPv6 one. */
extern bool ext_nexthop_for_ipv6(struct ext_nexthop *nexthop);

struct ext_destination {
	struct ext_prefix prefix;
	uint64_t sent;
};

/* The routes and the label that lead into a tunnel. Clear it, and set kind and label.changed. */
struct ext_ingress {
	enum ext_route_kind kind;
	struct ext_destination *destinations; /* a darr */
	struct ext_reservation label;
	uint64_t label_sent;
};

/*
 * Removes the ways in that are no longer configured, and with NULL all. Call it
 * for every ingress before ext_ingress_forward(), as one may take over another's.
 */
extern void ext_ingress_configure(struct ext_ingress *ingress,
				  const struct ext_tunnel_config *config);
/* NULL or an empty set closes them. */
extern void ext_ingress_forward(struct ext_ingress *ingress, const struct ext_nexthops *set);
extern void ext_ingress_zebra_restarted(struct ext_ingress *ingress);
/* Why some way into a tunnel that is up does not work, or NULL */
extern const char *ext_ingress_obstacle(const struct ext_ingress *ingress);
extern void ext_ingress_state(const struct ext_ingress *ingress, json_object *row);

#endif /* _LDP_EXT_CORE_LDE_TUNNEL_H */
