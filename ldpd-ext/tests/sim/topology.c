// SPDX-License-Identifier: GPL-2.0-or-later
/* Shows the driver lde's graph, and the paths in it. A router is named by its loopback. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/spf.h"
#include "ldpd/ext/tests/sim/sim.h"

static struct ext_prefix read_prefix(void)
{
	struct ext_prefix own;
	struct prefix prefix;

	assert(str2prefix(sim_word(), &prefix));
	ext_prefix_from(&own, &prefix);
	return own;
}

static uint32_t read_router(void)
{
	struct ext_prefix loopback = read_prefix();

	return ext_ted_owner(&loopback);
}

static void say_edge(const struct ext_ted_edge *edge)
{
	sim_say("fact edge %pLA %pLA %u %d ", ext_ted_loopback(edge->from),
		ext_ted_loopback(edge->to), edge->metric, edge->network != 0);
	if (edge->remote.family)
		sim_say("%pLA", &edge->remote);
	sim_say("\n");
}

static void edges(void)
{
	for (uint32_t router = 0; router < ext_ted_size(); router++)
		ext_ted_each_edge (edge, router)
			say_edge(edge);
}

static void say_owner(void)
{
	uint32_t router = read_router();

	if (router != EXT_TED_NONE)
		sim_say("fact owner %pLA\n", ext_ted_loopback(router));
}

static bool avoids(const struct ext_ted_edge *edge, const void *router)
{
	return edge->to != *(const uint32_t *)router;
}

/* Two routers, and a third to keep away from */
static void paths(void)
{
	uint32_t from = read_router(), to = read_router(), avoided = read_router();
	const struct ext_ted_edge **path = ext_spf_path(from, to, avoids, &avoided), **step;

	sim_say("fact distance %llu\n", (unsigned long long)ext_spf_distance(from, to));
	sim_say("fact avoids %d\n", ext_spf_keeps_to(from, to, avoids, &avoided));
	ext_ted_each_edge (edge, from)
		if (ext_spf_is_next_hop(edge, to))
			sim_say("fact next-hop %pLA\n", ext_ted_loopback(edge->to));
	darr_foreach_p (path, step)
		say_edge(*step);
	darr_free(path);
}

/* A router, and a prefix */
static void exits(void)
{
	uint32_t from = read_router(), *routers, *router;
	struct ext_prefix prefix = read_prefix();

	routers = ext_spf_exits(from, &prefix);
	darr_foreach_p (routers, router)
		sim_say("fact exit %pLA\n", ext_ted_loopback(*router));
	darr_free(routers);
}

const struct sim_command sim_topology_commands[] = {
	{ "edges", PROC_LDE_ENGINE, edges },
	{ "owner", PROC_LDE_ENGINE, say_owner },
	{ "paths", PROC_LDE_ENGINE, paths },
	{ "exits", PROC_LDE_ENGINE, exits },
	{},
};
