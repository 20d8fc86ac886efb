// SPDX-License-Identifier: GPL-2.0-or-later
/* Decides from the probes which of a tunnel's paths are broken. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/spf.h"
#include "ldpd/ext/core/lde/tunnel.h"

static const char *watch_target(struct ext_watch *watch, struct ext_oam_target *target)
{
	const struct ext_course *course = container_of(watch, struct ext_course, watch);
	const struct ext_path *path = course->path;
	uint32_t router;

	if (!darr_len(path->hops) || course->ingress->config->shutdown)
		return "it has no LSP";
	watch->egress = path->hops[darr_len(path->hops) - 1].prefix;
	router = ext_hop_router(&watch->egress);
	if (router != EXT_TED_NONE)
		watch->egress = *ext_ted_loopback(router);
	memset(target, 0, sizeof(*target));
	return course->ingress->ops->target(course->ingress, path, target);
}

/* Whether it shares no link with the IGP's ways back from its egress, which the replies take */
static bool is_apart_from_replies(const struct ext_course *course)
{
	uint32_t egress = ext_ted_owner(&course->watch.egress),
		 self = ext_ted_beside(ext_ted_router(ext_router_id), egress);
	const struct ext_ted_edge **there, **back = NULL;
	bool apart;

	if (egress == EXT_TED_NONE || self == EXT_TED_NONE)
		return false;
	there = ext_path_edges(course->path, self);
	ext_spf_edges(egress, self, &back);
	apart = there;
	for (size_t i = 0; i < darr_len(there); i++)
		for (size_t j = 0; j < darr_len(back); j++)
			apart &= there[i]->from != back[j]->to || there[i]->to != back[j]->from;
	darr_free(there);
	darr_free(back);
	return apart;
}

/*
 * One fault on the replies' way silences every path. So when all are broken, those that lie apart
 * from that way are still used, unless a traceroute has shown a fault before their egress. So are
 * all paths of a tunnel that only a label leads into, since its packets have no ordinary route to
 * fall back on.
 */
void ext_courses_judge(const struct ext_ingress *ingress)
{
	const struct ext_tunnel_config *config = ingress->config;
	bool is_only_way = config && config->label && !darr_len(config->destinations);
	size_t broken = 0, others = 0;
	struct ext_course **each;

	darr_foreach_p (ingress->courses, each) {
		broken += (*each)->watch.verdict == EXT_WATCH_BROKEN;
		others += (*each)->watch.verdict == EXT_WATCH_SOUND;
	}
	darr_foreach_p (ingress->courses, each) {
		const struct ext_watch *watch = &(*each)->watch;
		bool excused = (!watch->culprit.family ||
				ext_prefix_cmp(&watch->culprit, &watch->egress) == 0) &&
			       ((is_only_way && broken == darr_len(ingress->courses)) ||
				(broken > 1 && !others && is_apart_from_replies(*each)));

		(*each)->path->broken = watch->verdict == EXT_WATCH_BROKEN && !excused ? watch->why
										       : NULL;
	}
}

static void watch_changed(struct ext_watch *watch)
{
	struct ext_ingress *ingress = container_of(watch, struct ext_course, watch)->ingress;

	ext_courses_judge(ingress);
	ingress->ops->changed(ingress);
}

void ext_course_watch_init(struct ext_course *course)
{
	course->watch = (struct ext_watch){ watch_target, watch_changed };
}
