// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Meters, which count a service's packets, police them and give them its class. A feature describes
 * the packets whenever their labels change. The counts belong to the service's name, and so go on.
 */

#ifndef _LDP_EXT_CORE_LDE_METER_H
#define _LDP_EXT_CORE_LDE_METER_H

#include "ldpd/ext/core/common/meter.h"
#include "ldpd/ext/core/lde/fib.h"

/* Where two could claim a packet, it is the earlier kind's. */
enum ext_meter_kind {
	EXT_METER_SOURCE_ROUTE,
	EXT_METER_CR_LSP,
	EXT_METER_CR_SEGMENT,
	EXT_METER_PSEUDOWIRE,
	EXT_METER_SWITCHED,
	EXT_METER_BYPASS,
	EXT_METER_FEC,
};

/* "class", "bandwidth" and "police". Clear it for none. */
struct ext_service_terms {
	bool has_class, polices;
	uint8_t class;
	/* In bits a second */
	uint64_t bandwidth;
	/* In bytes, or 0 for the default */
	uint32_t burst;
};

struct ext_packets {
	enum ext_meter_kind kind;
	const char *name;
	struct ext_service_terms terms;

	/*
	 * They arrive with this label, if it is an unreserved one. For a pseudowire, it is the
	 * entry label.
	 */
	uint32_t label;
	/* They leave with these labels on top. It may be NULL. */
	const struct ext_nexthops *set;
	/* Nothing else leaves with those labels, or other packets may that enter an LSP here. */
	bool exclusive, ambiguous;
	/* The routes that lead to those labels */
	const struct ext_prefix *destinations;
	size_t destination_count;
};

/* A feature's hold on a meter. It is NULL while the service needs none. */
struct ext_metered;

/* "statistics" is on. */
extern bool ext_counting;
/* That has changed, and so all packets are to be described again. */
DECLARE_HOOK(ext_meters_changed, (), ());

/* "clear mpls ldp statistics", for counters that are not a meter's */
DECLARE_HOOK(ext_counts_cleared, (), ());

/* Reads the leaves of the YANG groupings "service-class" and, if it has that, "bandwidth". */
extern struct ext_service_terms ext_service_terms_read(const struct lyd_node *node, bool has_rate);
/* Call it ahead of the changes to the FIB. NULL lets go of the meter. */
extern void ext_meter(struct ext_metered **metered, const struct ext_packets *packets);
/* Adds what it has counted to a row of state, and why it cannot. */
extern void ext_meter_state(const struct ext_metered *metered, json_object *row);

/* For statistics and traffic-class */

/* The first two members are its key. */
struct ext_meter_reading {
	uint8_t kind;
	char name[78];
	uint64_t counts[EXT_COUNTS];
};

/* The first at or after this kind and name, or NULL */
extern const struct ext_meter_reading *ext_meter_from(const struct ext_meter_reading *key);
extern const struct ext_meter_reading *ext_meter_next(const struct ext_meter_reading *reading);
extern void ext_meter_reading_state(const struct ext_meter_reading *reading, json_object *row);
extern void ext_meters_count(bool on);
/*
 * A meter keeps its counts for a while after its service has gone. This ends those of one kind and
 * the later ones.
 */
extern void ext_meters_drop_idle(enum ext_meter_kind first);
extern void ext_meters_clear(void);
/* Why some packets pass unmetered and unclassified, or NULL */
extern const char *ext_meters_obstacle(void);

/* For events/ */
extern void ext_meters_review_neighbors(void);
extern void ext_meters_replay(void);
extern void ext_meters_init(void);
extern void ext_meters_fini(void);

#endif /* _LDP_EXT_CORE_LDE_METER_H */
