// SPDX-License-Identifier: GPL-2.0-or-later
/* The step and the setting of each protected link. */

#include <zebra.h>

#include "ldpd/ext/core/zebra/keeper/link.h"
#include "ldpd/ext/core/zebra/keeper/port.h"
#include "ldpd/ext/protect/zebra/steer.h"

DEFINE_HOOK(link_changed, (ifindex_t ifindex), (ifindex));

PREDECL_RBTREE_UNIQ(links);

struct link {
	struct links_item item;
	ifindex_t ifindex;
	unsigned int users;
	bool takes_seconds;
	/* The step is not declared unless the link is Ethernet. */
	struct ext_wish setting, step;
};

static int link_cmp(const struct link *a, const struct link *b)
{
	return numcmp(a->ifindex, b->ifindex);
}

DECLARE_RBTREE_UNIQ(links, struct link, item, link_cmp);

static struct links_head links = INIT_RBTREE_UNIQ(links);

static struct link *link_find(ifindex_t ifindex)
{
	struct link key;

	key.ifindex = ifindex;
	return links_find(&links, &key);
}

static void setting_changed(struct ext_wish *wish)
{
	struct link *link = container_of(wish, struct link, setting);

	if (link->takes_seconds != ext_wish_holds(wish)) {
		link->takes_seconds = !link->takes_seconds;
		hook_call(link_changed, link->ifindex);
	}
	obstacles_changed(wish);
}

void link_get(ifindex_t ifindex)
{
	const struct interface *ifp = if_lookup_by_index(ifindex, VRF_DEFAULT);
	struct link *link = link_find(ifindex);

	if (!link) {
		link = XCALLOC(MTYPE_EXT_RESOURCE, sizeof(*link));
		*link = (struct link){ .ifindex = ifindex,
				       .setting = { setting_changed },
				       .step = { obstacles_changed } };
		links_add(&links, link);
		ext_want_linkdown_ignored(&link->setting, ifindex);
		if (ifp && ifp->ll_type == ZEBRA_LLT_ETHER)
			ext_want_step(&link->step, ifindex,
				      &(struct ext_port_step){ EXT_STEP_DIVERT, true });
	}
	link->users++;
}

void link_put(ifindex_t ifindex)
{
	struct link *link = link_find(ifindex);

	if (--link->users)
		return;
	links_del(&links, link);
	ext_wish_drop(&link->setting);
	ext_wish_drop(&link->step);
	XFREE(MTYPE_EXT_RESOURCE, link);
	hook_call(link_changed, ifindex);
}

const char *link_obstacle(ifindex_t ifindex)
{
	const struct link *link = link_find(ifindex);

	if (!link->takes_seconds)
		return link->setting.obstacle ? link->setting.obstacle : "waiting for the kernel";
	if (!link->step.kept)
		return "the link is not Ethernet, so this router's own routes wait if BFD fails";
	if (link->step.seen.value && !link->step.obstacle)
		return "the link has a tc filter on its way out that comes before ours";
	return link->step.obstacle;
}

bool link_takes_seconds(ifindex_t ifindex)
{
	const struct link *link = link_find(ifindex);

	return link && link->takes_seconds;
}

bool links_exist(void)
{
	return links_count(&links);
}
