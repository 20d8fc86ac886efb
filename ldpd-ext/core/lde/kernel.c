// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Keeps zebra's reports of the kernel, asks it to confirm each batch, and reads the
 * kernel's MPLS settings.
 */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/kernel.h"
#include "ldpd/ext/core/lde/zapi.h"

DEFINE_MTYPE_STATIC(LDP_EXT, OUTCOME, "Outcome in the kernel");

DEFINE_HOOK(ext_kernel_changed, (), ());

DECLARE_DLIST(ext_waits, struct ext_wait, item);

PREDECL_RBTREE_UNIQ(failures);

struct failure {
	struct failures_item item;
	struct ext_route_outcome route;
};

static int failure_cmp(const struct failure *a, const struct failure *b)
{
	return ext_prefix_cmp(&a->route.prefix, &b->route.prefix);
}

DECLARE_RBTREE_UNIQ(failures, struct failure, item, failure_cmp);

static bool has_zebra, has_mpls;

/* At most two batches are unconfirmed: the one that is open, and the one that was asked about. */
static uint32_t open_batch, asked_batch;
static bool is_open, is_asked;
static struct event *ask_timer, *watch_timer;
static struct ext_waits_head waits = INIT_DLIST(waits);

static uint8_t *labels; /* a darr of outcomes, by label */
static struct failures_head failures = INIT_RBTREE_UNIQ(failures);
static bool refusals_changed;

/* Batches */

static void ask(struct event *event)
{
	struct ext_confirm_msg message = { EXT_ZAPI_CONFIRM, open_batch };

	asked_batch = open_batch;
	open_batch = (open_batch + 1) & EXT_BATCH_MASK;
	is_open = false;
	is_asked = true;
	ext_zapi_send(&message);
}

/* As a timer, it comes after the events that the one in hand has caused. */
static void ask_soon(void)
{
	if (is_open && !is_asked && !ask_timer)
		event_add_timer_msec(master, ask, NULL, 1, &ask_timer);
}

uint32_t ext_kernel_batch(void)
{
	is_open = true;
	ask_soon();
	return open_batch;
}

bool ext_kernel_has_confirmed(uint32_t batch)
{
	return !(is_open && batch == open_batch) && !(is_asked && batch == asked_batch);
}

void ext_kernel_cancel(struct ext_wait *wait)
{
	if (wait->done)
		ext_waits_del(&waits, wait);
	wait->done = NULL;
}

void ext_kernel_wait(struct ext_wait *wait, void (*done)(struct ext_wait *wait))
{
	ext_kernel_cancel(wait);
	wait->batch = ext_kernel_batch();
	wait->done = done;
	ext_waits_add_tail(&waits, wait);
}

static void confirmed(const void *message)
{
	const struct ext_confirm_msg *confirmation = message;
	struct ext_wait *wait;

	if (!is_asked || confirmation->batch != asked_batch)
		return;
	is_asked = false;

	while ((wait = ext_waits_first(&waits)) && wait->batch != open_batch) {
		typeof(wait->done) done = wait->done;

		ext_kernel_cancel(wait);
		done(wait);
	}
	ask_soon();
}

/* Outcomes */

enum ext_outcome ext_kernel_label(uint32_t label)
{
	return label < darr_len(labels) ? labels[label] : EXT_ABSENT;
}

bool ext_kernel_rejects(uint32_t label)
{
	return ext_kernel_label(label) > EXT_INSTALLED;
}

static void labels_reported(const void *message)
{
	const struct ext_label_outcomes *report = message;

	for (const struct ext_label_outcome *each = report->at; each < report->at + report->count;
	     each++) {
		uint32_t label = each->label;

		refusals_changed |= ext_kernel_rejects(label) != (each->outcome > EXT_INSTALLED);
		darr_ensure_i_mt(labels, label, MTYPE_OUTCOME);
		labels[label] = each->outcome;
	}
}

static struct failure *failure_find(const struct ext_prefix *prefix)
{
	struct failure key = { .route.prefix = *prefix };

	return failures_find(&failures, &key);
}

const struct ext_route_outcome *ext_kernel_route(const struct ext_prefix *prefix)
{
	const struct failure *failure = failure_find(prefix);

	return failure ? &failure->route : NULL;
}

static void route_reported(const struct ext_route_outcome *route)
{
	struct failure *failure = failure_find(&route->prefix);
	bool failed = false;

	for (size_t kind = 0; kind < array_size(route->outcomes); kind++)
		failed |= route->outcomes[kind] > EXT_INSTALLED;

	if (failure) {
		failures_del(&failures, failure);
		XFREE(MTYPE_OUTCOME, failure);
	}
	if (failed) {
		failure = XCALLOC(MTYPE_OUTCOME, sizeof(*failure));
		failure->route = *route;
		failures_add(&failures, failure);
	}
}

static void routes_reported(const void *message)
{
	const struct ext_route_outcomes *report = message;

	for (size_t i = 0; i < report->count; i++)
		route_reported(&report->at[i]);
}

static void forget_outcomes(void)
{
	struct failure *failure;

	darr_free(labels);
	while ((failure = failures_pop(&failures)))
		XFREE(MTYPE_OUTCOME, failure);
}

/* Settings */

/* State has a row for each label, so the last value stands for a moment. */
struct setting {
	char path[64];
	unsigned long value;
	struct timeval read_at;
};

static unsigned long setting_get(struct setting *setting, const char *path, unsigned long unknown)
{
	char text[16];
	FILE *file;

	if (strmatch(path, setting->path) && monotime_since(&setting->read_at, NULL) < 10000)
		return setting->value;

	file = fopen(path, "r");
	setting->value = file && fgets(text, sizeof(text), file) ? strtoul(text, NULL, 10)
								 : unknown;
	if (file)
		fclose(file);
	strlcpy(setting->path, path, sizeof(setting->path));
	monotime(&setting->read_at);
	return setting->value;
}

uint32_t ext_kernel_table_size(void)
{
	static struct setting size;

	return setting_get(&size, "/proc/sys/net/mpls/platform_labels", MPLS_LABEL_MAX + 1);
}

bool ext_kernel_accepts_labels(const char *interface)
{
	static struct setting loopback, other;
	char path[sizeof(other.path)];

	snprintf(path, sizeof(path), "/proc/sys/net/mpls/conf/%s/input", interface);
	return setting_get(strmatch(interface, "lo") ? &loopback : &other, path, 1);
}

/* Nothing tells of a new table size. */
static void watch(struct event *event)
{
	static uint32_t size;
	bool changed = refusals_changed || (size && size != ext_kernel_table_size());

	size = ext_kernel_table_size();
	refusals_changed = false;
	event_add_timer(master, watch, NULL, 1, &watch_timer);
	if (changed)
		hook_call(ext_kernel_changed);
}

void ext_kernel_follow(void)
{
	if (watch_timer)
		return;
	ext_kernel_batch();
	watch(NULL);
}

/* zebra */

bool ext_kernel_has_mpls(void)
{
	return has_mpls;
}

bool ext_kernel_has_zebra(void)
{
	return has_zebra;
}

/* The old zebra will not answer. What was waiting for it waits for the replay. */
void ext_kernel_zebra_up(bool mpls)
{
	struct ext_wait *wait;

	has_zebra = true;
	has_mpls = mpls;
	forget_outcomes();

	is_asked = false;
	frr_each (ext_waits, &waits, wait)
		wait->batch = open_batch;
	if (watch_timer)
		ext_kernel_batch();
}

void ext_kernel_zebra_lost(void)
{
	has_zebra = false;
}

void ext_kernel_init(void)
{
	ext_zapi_listen(EXT_ZAPI_CONFIRM, confirmed);
	ext_zapi_listen(EXT_ZAPI_LABEL_OUTCOMES, labels_reported);
	ext_zapi_listen(EXT_ZAPI_ROUTE_OUTCOMES, routes_reported);
}

void ext_kernel_fini(void)
{
	event_cancel(&ask_timer);
	event_cancel(&watch_timer);
	forget_outcomes();
}
