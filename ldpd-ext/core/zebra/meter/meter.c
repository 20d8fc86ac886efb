// SPDX-License-Identifier: GPL-2.0-or-later
/* Keeps the meters in their map, and tells lde what they have counted. */

#include <zebra.h>

#include "zebra/zebra_mpls.h"

#include "ldpd/ext/core/zebra/keeper/map.h"
#include "ldpd/ext/core/zebra/keeper/program.h"
#include "ldpd/ext/core/zebra/meter/meter.h"

DEFINE_MTYPE_STATIC(ZEBRA, EXT_METER, "LDP meter");

PREDECL_RBTREE_UNIQ(meters);

struct meter {
	struct meters_item item;
	uint64_t id;
	bool stale, has_class, refused;
	struct ext_wish wish;
	/* The kernel's counts when they were last cleared */
	uint64_t cleared[EXT_COUNTS];
};

static int meter_cmp(const struct meter *a, const struct meter *b)
{
	return numcmp(a->id, b->id);
}

DECLARE_RBTREE_UNIQ(meters, struct meter, item, meter_cmp);

static const struct ext_map meters_map = { "ldp_meters", sizeof(uint64_t),
					   sizeof(struct ext_meter_terms), EXT_COUNTS + 1 };

static struct meters_head meters = INIT_RBTREE_UNIQ(meters);
static struct ext_counts_msg report = { EXT_ZAPI_METER_COUNTS };
static struct event *report_event;
/* How many the kernel has refused, and why the last */
static uint32_t refusals;
static char refusal[EXT_OBSTACLE_SIZE];

static void send_report(struct event *event)
{
	const char *obstacle = ext_steps_obstacle() ?: ext_taps_obstacle();

	strlcpy(report.obstacle, obstacle ?: refusals ? refusal : "", sizeof(report.obstacle));
	ext_ldpd_send(&report);
	event_cancel(&report_event);
	report.count = 0;
}

static int report_soon(void)
{
	if (!zebra_router_in_shutdown())
		event_add_event(zrouter.master, send_report, NULL, 0, &report_event);
	return 0;
}

static void add_to_report(const struct meter *meter)
{
	struct ext_meter_counts *entry = &report.meters[report.count++];
	const uint64_t *now = meter->wish.seen.counters;

	entry->id = meter->id;
	for (size_t i = 0; i < EXT_COUNTS; i++)
		entry->counts[i] = now[i] - MIN(meter->cleared[i], now[i]);
	if (report.count == array_size(report.meters))
		send_report(NULL);
	else
		report_soon();
}

static void changed(struct ext_wish *wish)
{
	struct meter *meter = container_of(wish, struct meter, wish);

	refusals += !!wish->obstacle - meter->refused;
	meter->refused = wish->obstacle;
	if (wish->obstacle)
		strlcpy(refusal, wish->obstacle, sizeof(refusal));
	add_to_report(meter);
}

static void set_class(struct meter *meter, bool has_class)
{
	if (has_class != meter->has_class)
		ext_steps_count_class(has_class ? 1 : -1);
	meter->has_class = has_class;
}

static void meter_free(struct meter *meter)
{
	set_class(meter, false);
	refusals -= meter->refused;
	ext_wish_drop(&meter->wish);
	meters_del(&meters, meter);
	XFREE(MTYPE_EXT_METER, meter);
}

static void set(struct meter *meter, const struct ext_meter_msg *wanted)
{
	if (!meter) {
		meter = XMALLOC(MTYPE_EXT_METER, sizeof(*meter));
		*meter = (struct meter){ .id = wanted->id, .wish = { changed } };
		meters_add(&meters, meter);
	} else if (meter->stale) {
		add_to_report(meter);
	}
	meter->stale = false;
	set_class(meter, wanted->terms.class < EXT_NO_CLASS);
	ext_want_entry(&meter->wish, &meters_map, &meter->id, &wanted->terms);
}

/* What the keeper has seen may be a second old. */
static void clear(struct meter *meter)
{
	struct {
		struct ext_meter_terms terms;
		uint64_t counts[EXT_COUNTS + 1];
	} now;

	memcpy(meter->cleared,
	       ext_program_lookup(meters_map.name, &meter->id, &now) ? now.counts
								     : meter->wish.seen.counters,
	       sizeof(meter->cleared));
	add_to_report(meter);
}

static void meter_received(const void *message)
{
	const struct ext_meter_msg *wanted = message;
	struct meter key = { .id = wanted->id }, *meter = meters_find(&meters, &key);

	if (wanted->signal == EXT_METER_SET && mpls_enabled)
		set(meter, wanted);
	else if (wanted->signal == EXT_METER_END && meter)
		meter_free(meter);
	if (wanted->signal == EXT_METERS_CLEAR)
		frr_each (meters, &meters, meter)
			clear(meter);
	report_soon();
}

static void classes_received(const void *message)
{
	ext_steps_set_classes(message);
	report_soon();
}

static int age(enum ext_staleness what)
{
	struct meter *meter;

	ext_taps_age(what);
	ext_steps_age(what);
	frr_each_safe (meters, &meters, meter)
		if (ext_ages_out(&meter->stale, what))
			meter_free(meter);
	if (what == EXT_DROP_ALL) {
		event_cancel(&report_event);
		report.count = 0;
	}
	return 0;
}

void ext_meters_start(void)
{
	hook_register(ext_aging, age);
	ext_ldpd_listen(EXT_ZAPI_METER, meter_received);
	ext_ldpd_listen(EXT_ZAPI_TAP, ext_tap_received);
	ext_ldpd_listen(EXT_ZAPI_CLASSES, classes_received);
	hook_register(ext_metering_changed, report_soon);
}
