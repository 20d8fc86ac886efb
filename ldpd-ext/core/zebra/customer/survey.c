// SPDX-License-Identifier: GPL-2.0-or-later
/* Follows each customer's port to its bridge, its VLANs and its bond's links. */

#include <zebra.h>

#include <linux/if_link.h>

#include "lib/jhash.h"
#include "zebra/interface.h"

#include "ldpd/ext/core/common/steps.h"
#include "ldpd/ext/core/zebra/customer/survey.h"
#include "ldpd/ext/core/zebra/keeper/link.h"

DEFINE_MTYPE_STATIC(ZEBRA, EXT_SURVEY, "LDP survey of a port");

PREDECL_RBTREE_UNIQ(entries);

struct entry {
	struct entries_item item;
	ifindex_t ifindex;
	bool wanted, watched;
	/* Of a bridge: a VLAN of it has an address or a VRF. */
	bool has_routed_vlan;
	struct ext_finding found;
	struct ext_wish addresses;
};

static int entry_cmp(const struct entry *a, const struct entry *b)
{
	return numcmp(a->ifindex, b->ifindex);
}

DECLARE_RBTREE_UNIQ(entries, struct entry, item, entry_cmp);

static struct entries_head entries = INIT_RBTREE_UNIQ(entries);
static void (*reader)(const struct interface *ifp, const struct ext_finding *finding);

static struct entry *entry_find(ifindex_t ifindex)
{
	struct entry key;

	key.ifindex = ifindex;
	return entries_find(&entries, &key);
}

static void addresses_seen(struct ext_wish *wish)
{
	ext_customers_look_again();
}

static struct entry *entry_get(ifindex_t ifindex)
{
	struct entry *entry = entry_find(ifindex);

	if (!entry) {
		entry = XCALLOC(MTYPE_EXT_SURVEY, sizeof(*entry));
		entry->ifindex = ifindex;
		entry->addresses.changed = addresses_seen;
		entries_add(&entries, entry);
	}
	return entry;
}

static void entry_free(struct entry *entry)
{
	ext_wish_drop(&entry->addresses);
	entries_del(&entries, entry);
	XFREE(MTYPE_EXT_SURVEY, entry);
}

static struct ext_finding *finding_for(ifindex_t ifindex)
{
	struct entry *entry = entry_get(ifindex);

	entry->wanted = true;
	return &entry->found;
}

static uint32_t roles_of(ifindex_t ifindex)
{
	const struct entry *entry = entry_find(ifindex);

	return entry ? entry->found.roles : 0;
}

/* What zebra knows of an interface */

static const struct zebra_if *info_of(const struct interface *ifp)
{
	return ifp->info;
}

static ifindex_t bridge_of(const struct interface *ifp)
{
	return IS_ZEBRA_IF_BRIDGE_SLAVE(ifp) ? info_of(ifp)->brslave_info.bridge_ifindex : 0;
}

static ifindex_t bond_of(const struct interface *ifp)
{
	return IS_ZEBRA_IF_BOND_SLAVE(ifp) ? info_of(ifp)->bondslave_info.bond_ifindex : 0;
}

static ifindex_t port_beneath(const struct interface *ifp)
{
	return IS_ZEBRA_IF_VLAN(ifp) ? info_of(ifp)->link_ifindex : 0;
}

/*
 * Whether the operator has given it an address or a VRF. A customer's router may have given it an
 * IPv6 one.
 */
static bool is_routed(const struct interface *ifp)
{
	struct entry *entry = entry_get(ifp->ifindex);
	uint32_t digest = 0;
	const struct connected *each;

	if (ifp->vrf->vrf_id != VRF_DEFAULT)
		return true;
	frr_each (if_connected_const, ifp->connected, each) {
		if (each->address->family == AF_INET)
			return true;
		if (!IN6_IS_ADDR_LINKLOCAL(&each->address->u.prefix6))
			digest = jhash(&each->address->u.prefix6, IPV6_MAX_BYTELEN, digest) | 1;
	}
	if (!digest)
		return false;
	entry->watched = true;
	ext_watch_addresses(&entry->addresses, ifp->ifindex, digest);
	return entry->addresses.seen.value;
}

/* The passes. Each needs what those before it have found. */

/* A VPLS need not name its bridge. */
static void find_named(const struct interface *ifp)
{
	const struct ext_customer *customer = ext_customer_find(ifp->name);

	if (!customer)
		return;
	finding_for(ifp->ifindex)->roles |= customer->config.roles;
	if (CHECK_FLAG(customer->config.roles, EXT_ROLE_MEMBER | EXT_ROLE_WIRE) && bridge_of(ifp))
		finding_for(bridge_of(ifp))->roles |= EXT_ROLE_BRIDGE;
}

static void find_bridged(const struct interface *ifp)
{
	if (CHECK_FLAG(roles_of(ifp->ifindex), EXT_ROLE_BRIDGE))
		finding_for(ifp->ifindex)->routed = is_routed(ifp);
	if (CHECK_FLAG(roles_of(bridge_of(ifp)), EXT_ROLE_BRIDGE)) {
		finding_for(ifp->ifindex)->bridge = bridge_of(ifp);
		if (!roles_of(ifp->ifindex))
			finding_for(ifp->ifindex)->roles = EXT_ROLE_MEMBER;
	}
	if (CHECK_FLAG(roles_of(port_beneath(ifp)), EXT_ROLE_BRIDGE) && is_routed(ifp)) {
		entry_get(port_beneath(ifp))->has_routed_vlan = true;
		finding_for(ifp->ifindex);
	}
}

/*
 * The kernel gives a VLAN its frames before any bridge can have them. A bond's backup link gives
 * those for the link's own addresses to the router's stack.
 */
static void find_bypasses(const struct interface *ifp)
{
	uint32_t beneath = roles_of(port_beneath(ifp));

	if (roles_of(ifp->ifindex))
		return;
	if (roles_of(bond_of(ifp)))
		finding_for(ifp->ifindex)->steps[0] = EXT_STEP_MEMBER;
	else if (CHECK_FLAG(beneath, EXT_ROLE_CIRCUIT))
		finding_for(ifp->ifindex)->steps[0] = EXT_STEP_STRAY_VLAN;
	else if (CHECK_FLAG(beneath, EXT_ROLE_MEMBER))
		finding_for(ifp->ifindex)->roles = is_routed(ifp) || bridge_of(ifp)
							   ? 0
							   : EXT_ROLE_MEMBER;
}

static void choose_steps(const struct interface *ifp, struct ext_finding *found)
{
	const struct entry *bridge = entry_find(found->bridge);
	uint32_t roles = found->roles, *in = &found->steps[0], *out = &found->steps[1];

	if (CHECK_FLAG(roles, EXT_ROLE_CIRCUIT)) {
		*in = EXT_STEP_CIRCUIT;
		*out = EXT_STEP_SILENT;
	} else if (CHECK_FLAG(roles, EXT_ROLE_MEMBER | EXT_ROLE_WIRE) && bridge) {
		*in = EXT_STEP_MEMBER;
		*out = CHECK_FLAG(roles, EXT_ROLE_MEMBER) ? EXT_STEP_OWN_VLANS : 0;
		if (!bridge->found.routed && !bridge->has_routed_vlan)
			*out |= EXT_STEP_ONLY_BRIDGED;
	} else if (CHECK_FLAG(roles, EXT_ROLE_MEMBER | EXT_ROLE_BRIDGE) && !found->routed) {
		*in = EXT_STEP_CLOSED;
		*out = EXT_STEP_SILENT;
	} else if (CHECK_FLAG(roles, EXT_ROLE_ORIGIN | EXT_ROLE_EXIT | EXT_ROLE_BORDER |
					     EXT_ROLE_BRIDGE)) {
		*in = EXT_STEP_OWN_LABELS;
		if (CHECK_FLAG(roles, EXT_ROLE_ORIGIN) && ifp->vrf->vrf_id == VRF_DEFAULT &&
		    !ext_customer_find(ifp->name)->config.takes_ip)
			*in |= EXT_STEP_OWN_LINK;
	}
}

static void tell(const struct interface *ifp)
{
	struct entry *entry = entry_find(ifp->ifindex);

	if (!entry || !entry->wanted)
		return;
	choose_steps(ifp, &entry->found);
	reader(ifp, &entry->found);
}

static void each_interface(void (*visit)(const struct interface *ifp))
{
	struct interface *ifp;
	struct vrf *vrf;

	RB_FOREACH (vrf, vrf_id_head, &vrfs_by_id)
		if (!vrf_is_backend_netns() || vrf->vrf_id == VRF_DEFAULT)
			FOR_ALL_INTERFACES (vrf, ifp)
				if (ifp->ifindex && ifp->info &&
				    CHECK_FLAG(ifp->status, ZEBRA_INTERFACE_ACTIVE))
					visit(ifp);
}

void ext_survey(void (*each)(const struct interface *ifp, const struct ext_finding *finding))
{
	struct entry *entry;

	frr_each (entries, &entries, entry) {
		entry->found = (struct ext_finding){};
		entry->wanted = entry->watched = entry->has_routed_vlan = false;
	}
	reader = each;
	each_interface(find_named);
	each_interface(find_bridged);
	each_interface(find_bypasses);
	each_interface(tell);
	frr_each_safe (entries, &entries, entry)
		if (!entry->watched)
			entry_free(entry);
}

void ext_survey_fini(void)
{
	while (entries_count(&entries))
		entry_free(entries_first(&entries));
}
