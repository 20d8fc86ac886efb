// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The best path may leave no room for a second, where a worse one would. Suurballe's method finds
 * the pair only if both have the same constraints and no link is a broadcast network. So this takes
 * a router or a link that both want, and tries it as the one's and then as the other's, which
 * misses no pair.
 */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/pair.h"

/*
 * Routers visited, which is about a second's work. Networks built to need more than that do exist.
 */
#define MOST_WORK 5000000

struct attempt {
	struct ext_search *searches;
	enum ext_apart apart;
	size_t work;
};

/* An edge's link, or the router at its end */
struct part {
	const struct ext_ted_edge *edge;
	bool is_router;
};

static const struct ext_ted_edge **best(struct attempt *attempt, int which)
{
	attempt->work += ext_ted_size();
	return ext_search_best(&attempt->searches[which]);
}

static void cede(struct ext_search *search, struct part part, bool on)
{
	if (part.is_router)
		COND_FLAG(search->routers[part.edge->to], EXT_CEDED, on);
	else
		ext_search_mark_link(search, part.edge, EXT_CEDED, on);
}

static bool uses(struct ext_search *search, const struct ext_ted_edge **path, struct part part)
{
	bool used = false;

	if (part.is_router) {
		for (size_t i = 0; i + 1 < darr_len(path); i++)
			used |= path[i]->to == part.edge->to;
		return used;
	}
	ext_search_mark_link(search, part.edge, EXT_SHARED, true);
	used = ext_search_cost(search, path) == UINT64_MAX;
	ext_search_mark_link(search, part.edge, EXT_SHARED, false);
	return used;
}

static bool can_do_without(struct attempt *attempt, int which, struct part part)
{
	const struct ext_ted_edge **path;
	bool can;

	cede(&attempt->searches[which], part, true);
	path = best(attempt, which);
	can = path;
	cede(&attempt->searches[which], part, false);
	darr_free(path);
	return can;
}

/* It has no edge if both need the same part. One that either needs leaves only one thing to try. */
static struct part contested(struct attempt *attempt, const struct ext_ted_edge **paths[2])
{
	size_t count = darr_len(paths[0]);
	struct part chosen = {};

	/* From the ends inwards, since that is where a router is most often single-homed */
	for (size_t i = 0; i < 2 * count; i++) {
		struct part part = { paths[0][i / 2 % 2 ? i / 4 : count - 1 - i / 4], i % 2 };
		int ways_out;

		if ((part.is_router && attempt->apart != EXT_APART_ROUTERS) ||
		    !uses(&attempt->searches[1], paths[1], part))
			continue;
		ways_out = can_do_without(attempt, 0, part) + can_do_without(attempt, 1, part);
		if (!ways_out)
			return (struct part){};
		if (!chosen.edge || ways_out == 1)
			chosen = part;
	}
	return chosen;
}

static bool search(struct attempt *attempt, const struct ext_ted_edge **paths[2])
{
	struct part part = {};
	bool found = false;

	paths[0] = attempt->work < MOST_WORK ? best(attempt, 0) : NULL;
	paths[1] = NULL;
	if (!paths[0])
		return false;
	ext_search_avoid(&attempt->searches[1], paths[0], attempt->apart);
	paths[1] = best(attempt, 1);
	ext_search_avoid(&attempt->searches[1], NULL, EXT_APART_NOT);
	if (paths[1])
		return true;

	paths[1] = best(attempt, 1);
	if (paths[1])
		part = contested(attempt, paths);
	darr_free(paths[0]);
	darr_free(paths[1]);
	for (int which = 1; part.edge && !found && which >= 0; which--) {
		cede(&attempt->searches[which], part, true);
		found = search(attempt, paths);
		cede(&attempt->searches[which], part, false);
	}
	return found;
}

bool ext_pair_find(struct ext_search searches[2], enum ext_apart apart,
		   const struct ext_ted_edge **paths[2])
{
	ext_search_avoid(&searches[0], NULL, EXT_APART_NOT);
	return search(&(struct attempt){ searches, apart }, paths);
}
