// SPDX-License-Identifier: GPL-2.0-or-later
/* Lowers each link's unreserved bandwidth by what ldpd has reserved there. The IGPs flood that. */

#include <zebra.h>

#include "lib/darr.h"
#include "zebra/redistribute.h"

#include "ldpd/ext/core/common/bandwidth.h"
#include "ldpd/ext/core/zebra/stale.h"
#include "ldpd/ext/core/zebra/zebra.h"

struct link {
	ifindex_t ifindex;
	bool stale;
	/* A value that differs from what was written has been configured since. */
	float configured[EXT_PRIORITIES], written[EXT_PRIORITIES];
};

/* A darr */
static struct link *links;

static void write_link(struct link *link, const uint64_t taken[EXT_PRIORITIES])
{
	struct interface *ifp = if_lookup_by_index(link->ifindex, VRF_DEFAULT);
	struct if_link_params *params = ifp ? ifp->link_params : NULL;
	bool changed = false;

	for (size_t i = 0; params && i < EXT_PRIORITIES; i++) {
		float *now = &params->unrsv_bw[i];

		if (*now != link->written[i])
			link->configured[i] = *now;
		link->written[i] = taken[i] ? MAX(MIN(link->configured[i], params->max_rsv_bw) -
							  (float)taken[i],
						  0.0F)
					    : link->configured[i];
		changed |= *now != link->written[i];
		*now = link->written[i];
	}
	if (changed && if_is_operative(ifp) && !zebra_router_in_shutdown())
		zebra_interface_parameters_update(ifp);
}

static void received(const void *message)
{
	const struct ext_reserved_msg *reserved = message;
	size_t at = 0;

	while (at < darr_len(links) && links[at].ifindex != reserved->ifindex)
		at++;
	if (at == darr_len(links))
		*darr_append(links) = (struct link){ reserved->ifindex };
	links[at].stale = false;
	write_link(&links[at], reserved->taken);
	if (!reserved->taken[EXT_PRIORITIES - 1])
		darr_remove(links, at);
}

static int age(enum ext_staleness what)
{
	for (size_t at = darr_len(links); at--;)
		if (ext_ages_out(&links[at].stale, what))
			received(&(struct ext_reserved_msg){ .ifindex = links[at].ifindex });
	if (!darr_len(links))
		darr_free(links);
	return 0;
}

void ext_bandwidth_start(void)
{
	ext_ldpd_listen(EXT_ZAPI_RESERVED, received);
	hook_register(ext_aging, age);
}
