// SPDX-License-Identifier: GPL-2.0-or-later
/* Puts AII routes into bgpd's table: the neighbors', and this router's own. */

#include <zebra.h>

#include "bgpd/bgp_addpath.h"
#include "bgpd/bgp_aspath.h"
#include "bgpd/bgp_errors.h"

#include "ldpd/ext/compat.h"
#include "ldpd/ext/pw/bgpd/bgpd.h"

struct bgp *mspw_instance(void)
{
	struct bgp *bgp = bgp_get_default();

	if (!bgp || IS_BGP_INSTANCE_HIDDEN(bgp) ||
	    CHECK_FLAG(bgp->flags, BGP_FLAG_DELETE_IN_PROGRESS))
		return NULL;
	return bgp;
}

static struct prefix prefix_of(const struct pw_nlri *nlri)
{
	struct prefix p = { .family = AF_MSPW };

	p.prefixlen = pw_nlri_pack(nlri, p.u.prefix_mspw);
	return p;
}

struct pw_nlri mspw_nlri_of(const struct bgp_dest *dest)
{
	const struct prefix *p = bgp_dest_get_prefix(dest);
	struct pw_nlri nlri;

	pw_nlri_unpack(&nlri, p->u.prefix_mspw, p->prefixlen);
	return nlri;
}

struct ext_prefix mspw_next_hop(const struct attr *attr)
{
	struct ext_prefix address;

	if (!BGP_ATTR_MP_NEXTHOP_LEN_IP6(attr))
		ext_prefix_set_host(&address, AF_INET, &attr->mp_nexthop_global_in);
	else if (IN6_IS_ADDR_V4MAPPED(&attr->mp_nexthop_global))
		ext_prefix_set_host(&address, AF_INET, &attr->mp_nexthop_global.s6_addr32[3]);
	else
		ext_prefix_set_host(&address, AF_INET6, &attr->mp_nexthop_global);
	return address;
}

static const char *malformation(const struct attr *attr, const struct bgp_nlri *packet,
				bool has_ids)
{
	struct pw_nlri nlri;
	uint32_t id;

	if (attr && attr->mp_nexthop_len != IPV4_MAX_BYTELEN &&
	    attr->mp_nexthop_len != BGP_ATTR_NHLEN_IPV6_GLOBAL &&
	    attr->mp_nexthop_len != BGP_ATTR_NHLEN_IPV6_GLOBAL_AND_LL)
		return "a next hop that is neither IPv4 nor IPv6";
	for (size_t at = 0, used; at < packet->length; at += used) {
		used = pw_nlri_decode(&nlri, has_ids ? &id : NULL, packet->nlri + at,
				      packet->length - at);
		if (!used)
			return "a prefix of an invalid length";
	}
	return NULL;
}

/* RFC 4760, 7: bgpd answers an error with Optional Attribute Error. */
int mspw_receive(struct peer *peer, struct attr *attr, struct bgp_nlri *packet)
{
	bool has_ids = bgp_addpath_encode_rx(peer, AFI_L2VPN, SAFI_MSPW);
	const char *fault = malformation(attr, packet, has_ids);
	struct pw_nlri nlri;
	uint32_t id = 0;

	if (fault) {
		flog_err(EC_BGP_UPDATE_RCV, "%pBP sent an l2vpn mspw UPDATE with %s", peer, fault);
		return BGP_NLRI_PARSE_ERROR_PREFIX_LENGTH;
	}

	for (size_t at = 0; at < packet->length;) {
		struct prefix p;

		at += pw_nlri_decode(&nlri, has_ids ? &id : NULL, packet->nlri + at,
				     packet->length - at);
		p = prefix_of(&nlri);
		if (attr)
			bgp_update(peer, &p, id, attr, AFI_L2VPN, SAFI_MSPW, ZEBRA_ROUTE_BGP,
				   BGP_ROUTE_NORMAL, NULL, NULL, 0, 0, NULL);
		else
			bgp_withdraw(peer, &p, id, AFI_L2VPN, SAFI_MSPW, ZEBRA_ROUTE_BGP,
				     BGP_ROUTE_NORMAL, NULL, NULL, 0);
		if (CHECK_FLAG(peer->sflags, PEER_STATUS_PREFIX_OVERFLOW))
			return BGP_NLRI_PARSE_ERROR_PREFIX_OVERFLOW;
	}
	return BGP_NLRI_PARSE_OK;
}

static struct bgp_path_info *own_path(const struct bgp *bgp, struct bgp_dest *dest)
{
	mspw_path_each (path, dest)
		if (path->peer == bgp->peer_self)
			return path;
	return NULL;
}

static struct attr *own_attributes(struct bgp *bgp, const struct ext_prefix *next_hop)
{
	struct attr attr, *interned;

	bgp_attr_default_set(&attr, bgp, BGP_ORIGIN_IGP);
	UNSET_FLAG(attr.flag, ATTR_FLAG_BIT(BGP_ATTR_NEXT_HOP));
	attr.mp_nexthop_len = next_hop->len / 8;
	if (next_hop->family == AF_INET)
		memcpy(&attr.mp_nexthop_global_in, next_hop->addr, IPV4_MAX_BYTELEN);
	else
		memcpy(&attr.mp_nexthop_global, next_hop->addr, IPV6_MAX_BYTELEN);
	attr.nexthop = attr.mp_nexthop_global_in;

	interned = bgp_attr_intern(&attr);
	aspath_unintern(&attr.aspath);
	return interned;
}

static void announce(struct bgp *bgp, struct bgp_dest *dest, struct attr *attr)
{
	struct bgp_path_info *path = own_path(bgp, dest);

	if (path) {
		bool same = path->attr == attr && !CHECK_FLAG(path->flags, BGP_PATH_REMOVED);

		UNSET_FLAG(path->flags, BGP_PATH_STALE);
		bgp_attr_unintern(&path->attr);
		path->attr = attr;
		if (same)
			return;
		if (CHECK_FLAG(path->flags, BGP_PATH_REMOVED))
			bgp_path_info_restore(dest, path);
		bgp_path_info_set_flag(dest, path, BGP_PATH_ATTR_CHANGED);
		path->uptime = monotime(NULL);
	} else {
		path = info_make(ZEBRA_ROUTE_BGP, BGP_ROUTE_STATIC, 0, bgp->peer_self, attr, dest);
		SET_FLAG(path->flags, BGP_PATH_VALID);
		bgp_path_info_add(dest, path);
	}
	bgp_process(bgp, dest, path, AFI_L2VPN, SAFI_MSPW);
}

static void withdraw(struct bgp *bgp, struct bgp_dest *dest)
{
	struct bgp_path_info *path = own_path(bgp, dest);

	if (!path || CHECK_FLAG(path->flags, BGP_PATH_REMOVED))
		return;
	bgp_path_info_mark_for_delete(dest, path);
	bgp_process(bgp, dest, path, AFI_L2VPN, SAFI_MSPW);
}

void mspw_originate(struct bgp *bgp, const struct pw_bgp_route *route)
{
	struct prefix p = prefix_of(&route->nlri);
	struct bgp_dest *dest = bgp_node_get(bgp->rib[AFI_L2VPN][SAFI_MSPW], &p);

	if (route->next_hop.family)
		announce(bgp, dest, own_attributes(bgp, &route->next_hop));
	else
		withdraw(bgp, dest);
	bgp_dest_unlock_node(dest);
}

void mspw_mark_own(struct bgp *bgp)
{
	mspw_dest_each (dest, bgp)
		if (own_path(bgp, dest))
			SET_FLAG(own_path(bgp, dest)->flags, BGP_PATH_STALE);
}

void mspw_sweep_own(struct bgp *bgp)
{
	mspw_dest_each (dest, bgp)
		if (own_path(bgp, dest) && CHECK_FLAG(own_path(bgp, dest)->flags, BGP_PATH_STALE))
			withdraw(bgp, dest);
}
