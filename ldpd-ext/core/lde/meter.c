// SPDX-License-Identifier: GPL-2.0-or-later
/* Keeps each service's meter, and works out the taps for its packets. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/allot.h"
#include "ldpd/ext/core/lde/config.h"
#include "ldpd/ext/core/lde/meter.h"
#include "ldpd/ext/core/lde/pace.h"
#include "ldpd/ext/core/lde/peer.h"
#include "ldpd/ext/core/lde/tap.h"
#include "ldpd/ext/core/lde/tree.h"
#include "ldpd/ext/core/lde/zapi.h"

DEFINE_HOOK(ext_meters_changed, (), ());
DEFINE_HOOK(ext_counts_cleared, (), ());

/* The default burst, and the least that it is in bytes */
#define BURST_NS    50000000ULL
#define LEAST_BURST 3000
#define BYTE_NS	    8e9
/* What comes and goes with the routes keeps its counts for so long. */
#define LINGER_SECONDS 3600

PREDECL_RBTREE_UNIQ(by_name);
PREDECL_RBTREE_UNIQ(by_id);

struct meter {
	struct ext_meter_reading reading;
	struct by_name_item name_item;
	struct by_id_item id_item;
	struct ext_meter_msg sent;
	/* What earlier zebras have counted */
	uint64_t earlier[EXT_COUNTS];
	uint32_t users;
	struct event *linger_timer;
};

struct ext_metered {
	struct meter *meter;
	struct ext_tap **taps; /* a darr */
};

static int name_cmp(const struct meter *a, const struct meter *b)
{
	return numcmp(a->reading.kind, b->reading.kind) ?: strcmp(a->reading.name, b->reading.name);
}

static int id_cmp(const struct meter *a, const struct meter *b)
{
	return numcmp(a->sent.id, b->sent.id);
}

DECLARE_RBTREE_UNIQ(by_name, struct meter, name_item, name_cmp);
DECLARE_RBTREE_UNIQ(by_id, struct meter, id_item, id_cmp);

bool ext_counting;

static struct by_name_head names = INIT_RBTREE_UNIQ(names);
static struct by_id_head ids = INIT_RBTREE_UNIQ(ids);
static char obstacle[sizeof(((struct ext_counts_msg *)0)->obstacle)];
static struct ext_tap **neighbor_taps;
static struct event *neighbors_event;

struct ext_service_terms ext_service_terms_read(const struct lyd_node *node, bool has_rate)
{
	const struct lyd_node *police = has_rate ? ext_config_child(node, "police") : NULL;
	const char *bandwidth = has_rate ? ext_config_string(node, "bandwidth") : NULL;

	return (struct ext_service_terms){ ext_config_child(node, "class"), police,
					   ext_config_number(node, "class", 0),
					   bandwidth ? strtoull(bandwidth, NULL, 10) : 0,
					   ext_config_number(police, "burst", 0) };
}

/* Meters */

static void meter_free(struct meter *meter)
{
	meter->sent.signal = EXT_METER_END;
	if (!ext_exiting())
		ext_zapi_send(&meter->sent);
	event_cancel(&meter->linger_timer);
	by_name_del(&names, meter);
	by_id_del(&ids, meter);
	XFREE(MTYPE_METER, meter);
	if (!by_id_count(&ids))
		ext_meters_review_neighbors();
}

static void linger_over(struct event *event)
{
	meter_free(EVENT_ARG(event));
}

static void meter_put(struct meter *meter)
{
	const struct ext_meter_reading *reading = &meter->reading;
	bool is_configured = reading->kind <= EXT_METER_CR_LSP ||
			     reading->kind == EXT_METER_PSEUDOWIRE;

	if (--meter->users)
		return;
	if (ext_counting && !is_configured &&
	    (reading->counts[EXT_SENT_PACKETS] || reading->counts[EXT_ARRIVED_PACKETS]))
		event_add_timer(master, linger_over, meter, LINGER_SECONDS, &meter->linger_timer);
	else
		meter_free(meter);
}

static struct ext_meter_terms terms_of(const struct ext_service_terms *terms)
{
	struct ext_meter_terms kernel = { terms->polices ? terms->bandwidth : 0, 0,
					  terms->has_class ? terms->class : EXT_NO_CLASS };

	if (kernel.rate)
		kernel.burst_ns = MAX((uint64_t)MIN((terms->burst ?: LEAST_BURST) * BYTE_NS /
							    (double)kernel.rate,
						    (double)(1ULL << 62)),
				      terms->burst ? 1 : BURST_NS);
	return kernel;
}

/* Its ID is the same in the next ldpd, and so zebra's counts outlast a restart. */
static struct meter *meter_get(const struct ext_packets *packets)
{
	struct meter key = { .reading.kind = packets->kind }, *meter;
	struct ext_meter_terms terms = terms_of(&packets->terms);

	strlcpy(key.reading.name, packets->name, sizeof(key.reading.name));
	meter = by_name_find(&names, &key);
	if (!meter) {
		meter = memcpy(XMALLOC(MTYPE_METER, sizeof(key)), &key, sizeof(key));
		meter->sent.id = ext_key(key.reading.name, &packets->kind, sizeof(packets->kind)) |
				 1ULL << 63;
		by_name_add(&names, meter);
		by_id_add(&ids, meter);
		if (by_id_count(&ids) == 1)
			ext_meters_review_neighbors();
	}
	if (!meter->sent.type || memcmp(&terms, &meter->sent.terms, sizeof(terms)) != 0) {
		meter->sent = (struct ext_meter_msg){ EXT_ZAPI_METER, EXT_METER_SET, meter->sent.id,
						      terms };
		ext_zapi_send(&meter->sent);
	}
	event_cancel(&meter->linger_timer);
	meter->users++;
	return meter;
}

/* Taps */

static void wish_for(struct ext_tap_wish **wishes, const struct meter *meter,
		     struct ext_tap_name name)
{
	struct ext_tap_wish *wish = darr_append_mt(*wishes, MTYPE_METER);
	uint8_t kind = meter->reading.kind;
	bool rides = kind == EXT_METER_SWITCHED ||
		     (kind == EXT_METER_CR_LSP && name.kind == EXT_TAP_STACK);

	*wish = (struct ext_tap_wish){ name, { meter->sent.id, rides }, kind };
}

static void wish_for_stack(struct ext_tap_wish **wishes, const struct meter *meter,
			   const struct ext_packets *packets, const struct ext_nexthop *nexthop)
{
	const struct ext_peer *peer = ext_peer_by_address(&nexthop->gateway);
	struct ext_tap_name name = { ext_stack_start(nexthop->ifindex, peer ? peer->id.s_addr : 0),
				     .kind = packets->exclusive ? EXT_TAP_STACK : EXT_TAP_ENTERING,
				     .depth = nexthop->label_count };

	for (size_t i = 0; i < nexthop->label_count; i++)
		name.what = ext_stack_add(name.what, nexthop->labels[i]);
	if (name.depth && !packets->ambiguous)
		wish_for(wishes, meter, name);
	if (!packets->destination_count || (name.depth && packets->exclusive))
		return;
	name.kind = EXT_TAP_ROUTED;
	name.whose = meter->sent.id;
	wish_for(wishes, meter, name);
	/* An IPv6 route through an IPv4 neighbor needs a label. */
	name.what = ext_stack_add(name.what, MPLS_LABEL_IPV6_EXPLICIT_NULL);
	if (!name.depth++ &&
	    packets->destinations[packets->destination_count - 1].family == AF_INET6)
		wish_for(wishes, meter, name);
}

static struct ext_tap_wish *wishes_of(const struct meter *meter, const struct ext_packets *packets)
{
	const struct ext_nexthops *set = packets->set;
	bool by_stack = packets->exclusive && set && set->count && set->at[0].label_count;
	struct ext_tap_wish *wishes = NULL;

	for (size_t i = 0; set && i < set->count; i++)
		wish_for_stack(&wishes, meter, packets, &set->at[i]);
	if (by_stack)
		return wishes;
	if (IS_MPLS_UNRESERVED_LABEL(packets->label))
		wish_for(&wishes, meter,
			 (struct ext_tap_name){ packets->label,
						.kind = packets->kind == EXT_METER_PSEUDOWIRE
								? EXT_TAP_FRAMES
								: EXT_TAP_LABEL });
	for (size_t i = 0; set && set->count && i < packets->destination_count; i++)
		wish_for(&wishes, meter,
			 (struct ext_tap_name){ .kind = EXT_TAP_DESTINATION,
						.prefix = packets->destinations[i] });
	return wishes;
}

/* A pseudowire has counters of its own. */
static bool needs_meter(const struct ext_packets *packets)
{
	return packets && !ext_exiting() &&
	       ((ext_counting && packets->kind != EXT_METER_PSEUDOWIRE) ||
		packets->terms.has_class || (packets->terms.polices && packets->terms.bandwidth));
}

void ext_meter(struct ext_metered **pointer, const struct ext_packets *packets)
{
	struct meter *meter = needs_meter(packets) ? meter_get(packets) : NULL;
	struct ext_tap_wish *wishes;

	if (!meter && !*pointer)
		return;
	if (!*pointer)
		*pointer = XCALLOC(MTYPE_METER, sizeof(**pointer));
	wishes = meter ? wishes_of(meter, packets) : NULL;
	ext_taps_set(&(*pointer)->taps, wishes);
	darr_free(wishes);
	if ((*pointer)->meter)
		meter_put((*pointer)->meter);
	(*pointer)->meter = meter;
	if (!meter)
		XFREE(MTYPE_METER, *pointer);
}

static int link_cmp(const void *a, const void *b)
{
	return numcmp(((const struct ext_tap_wish *)a)->name.what,
		      ((const struct ext_tap_wish *)b)->name.what);
}

/* Only on a link with several neighbors do the programs need their addresses. */
static void review_neighbors(struct event *event)
{
	struct ext_tap_wish *wishes = NULL;
	const struct ext_link *link;

	ext_peer_each (peer)
		darr_foreach_p (peer->links, link)
			if (by_id_count(&ids) && peer->up)
				*darr_append_mt(wishes, MTYPE_METER) = (struct ext_tap_wish){
					{ link->ifindex, .kind = EXT_TAP_NEIGHBOR,
					  .prefix = link->gateway },
					{ peer->id.s_addr }
				};
	if (darr_len(wishes))
		qsort(wishes, darr_len(wishes), sizeof(*wishes), link_cmp);
	for (size_t first = 0, end = 0; first < darr_len(wishes); first = end) {
		bool shared = false;

		while (end < darr_len(wishes) && !link_cmp(&wishes[first], &wishes[end]))
			shared |= wishes[end++].value.meter != wishes[first].value.meter;
		while (!shared && first < end)
			wishes[first++].name.prefix = (struct ext_prefix){};
	}
	ext_taps_set(&neighbor_taps, wishes);
	darr_free(wishes);
}

void ext_meters_review_neighbors(void)
{
	if ((by_id_count(&ids) || neighbor_taps) && !ext_exiting())
		ext_pace(review_neighbors, darr_len(ext_peers), &neighbors_event);
}

/* Counts */

static void counts_received(const void *message)
{
	const struct ext_counts_msg *report = message;
	struct meter key, *meter;

	strlcpy(obstacle, report->obstacle, sizeof(obstacle));
	for (size_t i = 0; i < report->count; i++) {
		key.sent.id = report->meters[i].id;
		meter = by_id_find(&ids, &key);
		for (size_t j = 0; meter && j < EXT_COUNTS; j++)
			meter->reading.counts[j] = meter->earlier[j] + report->meters[i].counts[j];
	}
}

void ext_meter_reading_state(const struct ext_meter_reading *reading, json_object *row)
{
	const uint64_t *counts = reading->counts;

	if (ext_counting && reading->kind != EXT_METER_PSEUDOWIRE) {
		json_object_int_add(row, "packets",
				    (int64_t)(counts[EXT_SENT_PACKETS] +
					      counts[EXT_ARRIVED_PACKETS]));
		json_object_int_add(row, "bytes",
				    (int64_t)(counts[EXT_SENT_BYTES] + counts[EXT_ARRIVED_BYTES]));
	}
	if (((const struct meter *)reading)->sent.terms.rate)
		json_object_int_add(row, "police-drops", (int64_t)counts[EXT_POLICED]);
}

void ext_meter_state(const struct ext_metered *metered, json_object *row)
{
	if (!metered)
		return;
	ext_meter_reading_state(&metered->meter->reading, row);
	if (obstacle[0])
		json_object_string_add(row, "not-metered", obstacle);
}

const struct ext_meter_reading *ext_meter_from(const struct ext_meter_reading *key)
{
	return (const void *)by_name_find_gteq(&names, &(struct meter){ *key });
}

const struct ext_meter_reading *ext_meter_next(const struct ext_meter_reading *reading)
{
	return (const void *)by_name_const_next(&names, (const struct meter *)reading);
}

const char *ext_meters_obstacle(void)
{
	return obstacle[0] ? obstacle : NULL;
}

void ext_meters_drop_idle(enum ext_meter_kind first)
{
	struct meter *meter;

	frr_each_safe (by_id, &ids, meter)
		if (!meter->users && meter->reading.kind >= first)
			meter_free(meter);
}

static void describe_all(struct event *event)
{
	hook_call(ext_meters_changed);
}

/* In an event of its own, since the other features may not have their new configuration yet. */
void ext_meters_count(bool on)
{
	static struct event *event;

	if (on != ext_counting && !ext_exiting())
		event_add_event(master, describe_all, NULL, 0, &event);
	ext_counting = on;
	if (!on)
		ext_meters_drop_idle(0);
}

void ext_meters_clear(void)
{
	struct meter *meter;

	ext_meters_drop_idle(0);
	frr_each (by_id, &ids, meter) {
		memset(meter->earlier, 0, sizeof(meter->earlier));
		memset(meter->reading.counts, 0, sizeof(meter->reading.counts));
	}
	ext_zapi_send(&(struct ext_meter_msg){ EXT_ZAPI_METER, EXT_METERS_CLEAR });
	hook_call(ext_counts_cleared);
}

void ext_meters_replay(void)
{
	struct meter *meter;

	frr_each (by_id, &ids, meter) {
		memcpy(meter->earlier, meter->reading.counts, sizeof(meter->earlier));
		ext_zapi_send(&meter->sent);
	}
	ext_taps_replay();
}

void ext_meters_init(void)
{
	ext_zapi_listen(EXT_ZAPI_METER_COUNTS, counts_received);
}

void ext_meters_fini(void)
{
	ext_meters_drop_idle(0);
	event_cancel(&neighbors_event);
	ext_taps_set(&neighbor_taps, NULL);
	ext_taps_fini();
}
