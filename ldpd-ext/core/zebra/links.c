// SPDX-License-Identifier: GPL-2.0-or-later
/* Follows which interfaces take labelled packets, and declares the steps on each. */

#include <zebra.h>

#include <linux/if_link.h>

#include "zebra/interface.h"

#include "ldpd/ext/core/zebra/links.h"

struct link {
	struct ext_links_item item;
	ifindex_t ifindex;
	bool unfit, takes;
	struct ext_wish steps[2];
};

static int link_cmp(const struct link *a, const struct link *b)
{
	return numcmp(a->ifindex, b->ifindex);
}

DECLARE_RBTREE_UNIQ(ext_links, struct link, item, link_cmp);

static struct ext_link_steps *users;

/* A customer's port may be in a VRF. */
static const struct interface *interface_of(ifindex_t ifindex)
{
	return if_lookup_by_index_per_nsid(NS_DEFAULT, ifindex);
}

static void link_free(struct ext_link_steps *user, struct link *link)
{
	for (size_t i = 0; i < array_size(link->steps); i++)
		ext_wish_drop(&link->steps[i]);
	ext_links_del(&user->links, link);
	XFREE(MTYPE_EXT_KEEPER, link);
}

static void review(struct ext_link_steps *user, const struct interface *ifp)
{
	const struct zebra_if *zif = ifp->info;
	struct link key = { .ifindex = ifp->ifindex, .takes = zif && zif->mpls };
	struct link *link = ext_links_find(&user->links, &key);
	bool needed = key.takes || (user->sends && user->sends(ifp->ifindex));
	uint32_t steps[2] = {};

	if (!user->wanted || ifp != interface_of(ifp->ifindex) ||
	    (zif && zif->zif_type == ZEBRA_IF_VRF) ||
	    (link ? needed && link->takes == key.takes : !needed))
		return;
	if (link)
		link_free(user, link);
	if (needed) {
		link = memcpy(XMALLOC(MTYPE_EXT_KEEPER, sizeof(key)), &key, sizeof(key));
		ext_links_add(&user->links, link);
		link->unfit = !user->choose(ifp, steps);
		steps[0] = key.takes ? steps[0] : 0;
	}
	for (uint32_t egress = 0; egress < array_size(steps); egress++) {
		if (!steps[egress])
			continue;
		link->steps[egress].changed = user->changed;
		ext_want_step(&link->steps[egress], ifp->ifindex,
			      &(struct ext_port_step){ steps[egress], egress });
	}
	user->changed(NULL);
}

void ext_link_steps_want(struct ext_link_steps *steps, bool on)
{
	struct interface *ifp;
	struct vrf *vrf;

	if (on == steps->wanted)
		return;
	steps->wanted = on;
	if (!steps->listed) {
		steps->listed = true;
		steps->next = users;
		users = steps;
	}
	while (ext_links_count(&steps->links))
		link_free(steps, ext_links_first(&steps->links));
	if (on)
		RB_FOREACH (vrf, vrf_id_head, &vrfs_by_id)
			FOR_ALL_INTERFACES (vrf, ifp)
				review(steps, ifp);
}

void ext_link_steps_review(struct ext_link_steps *steps, ifindex_t ifindex)
{
	const struct interface *ifp = steps->wanted ? interface_of(ifindex) : NULL;

	if (ifp)
		review(steps, ifp);
}

const char *ext_link_steps_obstacle(const struct ext_link_steps *steps)
{
	static char text[EXT_OBSTACLE_SIZE];
	const struct link *link;

	frr_each (ext_links_const, &steps->links, link) {
		const struct interface *ifp = interface_of(link->ifindex);
		const char *refusal = link->steps[0].obstacle ?: link->steps[1].obstacle;
		const char *obstacle = link->unfit ? "it is not Ethernet" : refusal;
		int behind = link->steps[0].seen.value ?: link->steps[1].seen.value;

		if (!ifp || (!obstacle && !behind))
			continue;
		if (obstacle)
			snprintfrr(text, sizeof(text), "%s can have no BPF filter: %s", ifp->name,
				   obstacle);
		else
			snprintfrr(text, sizeof(text),
				   "%s has a tc filter of priority %d, which comes before ours",
				   ifp->name, behind);
		return text;
	}
	return NULL;
}

static int input_changed(struct interface *ifp)
{
	for (struct ext_link_steps *user = users; user; user = user->next)
		review(user, ifp);
	return 0;
}

/* The kernel does not say that MPLS input has ended with its interface. */
static int interface_failed(struct interface *ifp)
{
	struct link *link;

	for (struct ext_link_steps *user = users; user; user = user->next)
		frr_each_safe (ext_links, &user->links, link)
			if (!interface_of(link->ifindex))
				link_free(user, link);
	return 0;
}

void ext_link_steps_init(void)
{
	hook_register(zebra_if_mpls_changed, input_changed);
	hook_register(zebra_if_recovered, input_changed);
	hook_register(zebra_if_failed, interface_failed);
}
