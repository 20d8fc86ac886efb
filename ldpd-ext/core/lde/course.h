// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * What a tunnel keeps of each path that is dynamic or monitored. It outlasts a change of
 * the configuration, so that a path stays where it is.
 */

#ifndef _LDP_EXT_CORE_LDE_COURSE_H
#define _LDP_EXT_CORE_LDE_COURSE_H

#include "ldpd/ext/core/lde/cspf.h"
#include "ldpd/ext/core/lde/oam.h"

DECLARE_MTYPE(COURSE);

struct ext_ingress;

/* An edge, in terms that hold in the next version of the topology */
struct ext_stride {
	struct in_addr from, to;
	struct ext_prefix remote;
};

struct ext_refusal {
	struct ext_stride stride;
	time_t until;
};

struct ext_course {
	char name[64];
	struct ext_ingress *ingress;
	struct ext_path *path;
	struct ext_watch watch;

	/* The digest of the constraints, and the version of the topology that the hops are for */
	uint64_t terms;
	uint32_t version;
	/* The route type of the IGP that they are from */
	uint8_t igp;
	/* All are darrs. The second is where its last LSP was established. */
	struct ext_stride *strides, *held;
	struct ext_refusal *refusals;
	/* That LSP is still up, and keeps the present constraints. */
	bool holding;
	unsigned int guesses;

	struct ext_path_hop *hops;
	struct ext_link first_link;
	char *no_hops;
	uint64_t cost;
	/* What the strides had room for */
	float bandwidth;
	enum ext_apart apart;
	/* Its labels may have changed. */
	bool doubted;
};

/* What differs between the kinds of tunnel */
struct ext_tunnel_ops {
	/* It is optional. */
	void (*needs)(const struct ext_ingress *ingress, struct ext_needs *needs);
	/* Appends the hops that hold packets to the edges, and returns NULL, or why it cannot. */
	const char *(*hops)(const struct ext_search *search, const struct ext_ted_edge **edges,
			    struct ext_path_hop **hops);
	/* Returns NULL, or why the path is not to be probed now. */
	const char *(*target)(const struct ext_ingress *ingress, const struct ext_path *path,
			      struct ext_oam_target *target);
	/* Some path has other hops, or has broken or healed. */
	void (*changed)(struct ext_ingress *ingress);
};

/* A hop for the far end of the edge that names the link, if that can be done */
extern struct ext_path_hop ext_strict_hop(const struct ext_ted_edge *edge);

/* Follows ingress->config, which may be NULL. */
extern void ext_courses_configure(struct ext_ingress *ingress);
/* Its hops do not work. Each of these may be called for any path. */
extern void ext_course_doubt(const struct ext_path *path);
/* Its LSP has come up on its present hops, or has ended. */
extern void ext_course_hold(const struct ext_path *path, bool up);
/*
 * The request was refused for the link from that router, or with an ID of 0 for some link. Returns
 * true if the path now has other hops to try. It calls no changed(), though the hops may change.
 */
extern bool ext_course_refused(const struct ext_path *path, struct in_addr router);
/* As ext_path_state(), with what the course knows */
extern json_object *ext_course_state(const struct ext_path *path, json_object *list);

/* Finds the course of this name in another tunnel, or returns NULL. */
typedef const struct ext_course *(*ext_course_finder)(const struct ext_ingress *ingress,
						      const char *name);
/*
 * plan.c: returns whether any hops have changed. A path that still keeps its constraints moves only
 * to improve.
 */
extern bool ext_courses_plan(struct ext_ingress *ingress, bool improve,
			     ext_course_finder elsewhere);

/* verdict.c. The second sets each path's "broken". */
extern void ext_course_watch_init(struct ext_course *course);
extern void ext_courses_judge(const struct ext_ingress *ingress);

/* For events/ */
/* The topology or the neighbors have changed. */
extern void ext_courses_reconsider(void);
extern void ext_courses_init(void);

#endif /* _LDP_EXT_CORE_LDE_COURSE_H */
