// SPDX-License-Identifier: GPL-2.0-or-later
/* Marks and sweeps what a neighbor has given ldpd itself. */

#include <zebra.h>

#include "ldpd/ext/restart/lde/restart.h"

void restart_stale_mark(struct lde_nbr *ln)
{
	struct lde_addr *address;
	struct fec *fec;

	TAILQ_FOREACH (address, &ln->addr_list, entry)
		address->stale = true;
	RB_FOREACH (fec, fec_tree, &ft) {
		struct lde_map *received = lde_map_find((struct fec_node *)fec, ln);

		if (received)
			received->stale = true;
	}
}

void restart_stale_refresh(struct lde_nbr *ln, const struct map *mapping)
{
	struct lde_map *received;
	struct fec_node *fn;
	struct fec fec;

	lde_map2fec((struct map *)mapping, ln->id, &fec);
	fn = (struct fec_node *)fec_find(&ft, &fec);
	received = fn ? lde_map_find(fn, ln) : NULL;
	if (received)
		received->stale = false;
}

void restart_stale_sweep(struct lde_nbr *ln, unsigned int types)
{
	struct map withdraw;
	struct fec *fec;

	RB_FOREACH (fec, fec_tree, &ft) {
		const struct lde_map *received = lde_map_find((struct fec_node *)fec, ln);

		if (!received || !received->stale || !CHECK_FLAG(types, 1U << fec->type))
			continue;
		lde_fec2map(fec, &withdraw);
		withdraw.label = received->label;
		withdraw.flags |= F_MAP_STALE;
		lde_check_withdraw(&withdraw, ln);
	}
}

void restart_stale_sweep_addresses(struct lde_nbr *ln)
{
	struct lde_addr *address, *next;

	TAILQ_FOREACH_SAFE (address, &ln->addr_list, entry, next)
		if (address->stale)
			lde_address_del(ln, address);
}

uint32_t restart_stale_count(const struct lde_nbr *ln)
{
	uint32_t count = 0;
	struct fec *fec;

	RB_FOREACH (fec, fec_tree, &ft) {
		const struct lde_map *received = lde_map_find((struct fec_node *)fec, ln);

		count += received && received->stale;
	}
	return count;
}
