// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Pings each monitored path without end. A path is broken when three probes in a row are lost, if
 * its egress is known to answer. A traceroute then looks for the router at fault.
 */

#include <zebra.h>

#include "lib/network.h"

#include "ldpd/ext/core/lde/recovery.h"
#include "ldpd/ext/core/lde/ted.h"
#include "ldpd/ext/ping/lde/config.h"
#include "ldpd/ext/ping/lde/session.h"

#define MOST_LOST 3
#define MOST_HOPS 32
/*
 * A path returns when it has been sound this long, or twice as long each time that it soon breaks
 * again.
 */
#define HEALING_MS	5000
#define MOST_HEALING_MS 80000
#define RELAPSE_SECONDS 60
#define RETRACE_SECONDS 30
/* The default of "rate-limit" */
#define USUAL_RATE 100
/* A reply is late, and not lost, for this long. */
#define FIRST_PATIENCE_MS 300

PREDECL_RBTREE_UNIQ(egresses);
PREDECL_RBTREE_UNIQ(monitors);

/* A router at which monitored paths end */
struct egress {
	struct egresses_item item;
	struct ext_prefix address;
	/* Of the paths, and of those that are being probed */
	uint32_t users, probed;
	bool answers;
};

struct monitor {
	struct monitors_item item;
	struct ext_watch *watch;
	struct egress *egress;
	/* The second says that each router on its way answers every probe. */
	bool probed, walks;
	/* It builds the probes, and is in no list. */
	struct session session;
	/* The first probe that had the present labels, and the last that was answered */
	uint32_t first_sequence, answered_sequence;
	unsigned int lost;
	struct timeval heard_at, sound_since;
	long healing_ms, round_trip_ms;
	/* Its labels have changed since it broke, so one answer is enough. */
	bool renewed;
	time_t healed_at, traced_at;
	uint32_t trace;
	char fault[224];
};

static int egress_cmp(const struct egress *a, const struct egress *b)
{
	return ext_prefix_cmp(&a->address, &b->address);
}

static int monitor_cmp(const struct monitor *a, const struct monitor *b)
{
	return numcmp(a->session.handle, b->session.handle);
}

DECLARE_RBTREE_UNIQ(egresses, struct egress, item, egress_cmp);
DECLARE_RBTREE_UNIQ(monitors, struct monitor, item, monitor_cmp);

static struct egresses_head egresses = INIT_RBTREE_UNIQ(egresses);
static struct monitors_head monitors = INIT_RBTREE_UNIQ(monitors);
static uint16_t ports[2];
static uint32_t last_handle, walkers;

static void set_probed(struct monitor *monitor, bool probed)
{
	if (monitor->egress)
		monitor->egress->probed += probed - monitor->probed;
	monitor->probed = probed;
	walkers -= monitor->walks;
	monitor->walks = probed && monitor->session.target.least_hops;
	walkers += monitor->walks;
}

/* With NULL, it has none. */
static void set_egress(struct monitor *monitor, const struct ext_prefix *address)
{
	struct egress key = {}, *old = monitor->egress;

	set_probed(monitor, false);
	monitor->egress = NULL;
	if (address) {
		key.address = *address;
		monitor->egress = egresses_find(&egresses, &key);
		if (!monitor->egress) {
			monitor->egress = memcpy(XMALLOC(MTYPE_LSP_PING, sizeof(key)), &key,
						 sizeof(key));
			egresses_add(&egresses, monitor->egress);
		}
		monitor->egress->users++;
	}
	if (!old || --old->users)
		return;
	egresses_del(&egresses, old);
	XFREE(MTYPE_LSP_PING, old);
}

/*
 * A probe that the egress's rate limit dropped would pass for a fault, so all of this router's keep
 * to half of it.
 */
static long interval_of(const struct monitor *monitor)
{
	uint32_t rate = ping_config.rate ?: USUAL_RATE;
	uint32_t rivals = MAX(monitor->egress ? monitor->egress->probed : 0,
			      monitor->walks ? walkers : 0);

	return MAX(monitor->watch->interval_ms, 2000 * rivals / rate);
}

static void judge(struct monitor *monitor, enum ext_verdict verdict)
{
	struct ext_watch *watch = monitor->watch;
	const char *colon = monitor->fault[0] ? ": " : "";
	char why[sizeof(watch->why)] = "";

	if (verdict == EXT_WATCH_BROKEN)
		snprintf(why, sizeof(why), "its probes are lost%s%s", colon, monitor->fault);
	else if (verdict == EXT_WATCH_UNANSWERED)
		snprintfrr(
			why, sizeof(why),
			"it carries traffic, but its egress %pLA has never answered a probe, and may have no lsp-ping",
			&watch->egress);
	if (verdict == watch->verdict && strmatch(why, watch->why))
		return;
	if (verdict == EXT_WATCH_BROKEN && watch->verdict != verdict) {
		watch->failures++;
		monitor->renewed = false;
		monitor->healing_ms = monitor->healed_at && monotime(NULL) - monitor->healed_at <
								    RELAPSE_SECONDS
					      ? MIN(2 * monitor->healing_ms, MOST_HEALING_MS)
					      : HEALING_MS;
	} else if (verdict != EXT_WATCH_BROKEN && watch->verdict == EXT_WATCH_BROKEN) {
		monitor->healed_at = monotime(NULL);
	}
	watch->verdict = verdict;
	strlcpy(watch->why, why, sizeof(watch->why));
	watch->changed(watch);
}

static void forget_fault(struct monitor *monitor)
{
	session_stop(monitor->trace);
	monitor->trace = monitor->traced_at = 0;
	monitor->fault[0] = '\0';
	monitor->watch->culprit = (struct ext_prefix){};
}

static void judge_silence(struct monitor *monitor)
{
	judge(monitor, monitor->egress->answers || monitor->session.culprit.family
			       ? EXT_WATCH_BROKEN
			       : EXT_WATCH_UNANSWERED);
}

static int traced(const struct session *trace)
{
	struct monitor *monitor = trace->watch->monitor;
	const struct way *way = &trace->way;
	uint32_t router = way->silent ? ext_ted_owner(&way->beyond) : EXT_TED_NONE;
	struct ext_prefix *culprit = &monitor->watch->culprit;

	monitor->trace = 0;
	if (monitor->lost < MOST_LOST)
		return 0;
	monitor->session.culprit = *culprit = trace->culprit;
	strlcpy(monitor->fault, trace->fault, sizeof(monitor->fault));
	if (monitor->fault[0]) {
		monitor->fault[0] = (char)tolower((unsigned char)monitor->fault[0]);
		monitor->fault[strlen(monitor->fault) - 1] = '\0';
	}
	if (!culprit->family && way->silent && way->beyond.family &&
	    trace->reached < trace->tried && monitor->egress->answers) {
		*culprit = router == EXT_TED_NONE ? way->beyond : *ext_ted_loopback(router);
		snprintfrr(monitor->fault, sizeof(monitor->fault),
			   "%pLA sends them to %pLA, and from there on nothing answers",
			   &way->upstream, culprit);
	}
	judge_silence(monitor);
	return 0;
}

/* An answer that is on its way is not lost, however short the interval. */
static void count_loss(struct monitor *monitor)
{
	struct ping_order order = { .trace = true, .ports = { ports[0], ports[1] } };

	monitor->watch->lost++;
	if (++monitor->lost < MOST_LOST ||
	    monotime_since(&monitor->heard_at, NULL) < 1000 * (monitor->round_trip_ms
								       ? 2 * monitor->round_trip_ms
								       : FIRST_PATIENCE_MS))
		return;
	timerclear(&monitor->sound_since);
	judge_silence(monitor);
	if (monitor->trace ||
	    (monitor->traced_at && monotime(NULL) - monitor->traced_at < RETRACE_SECONDS))
		return;
	monitor->traced_at = monotime(NULL);
	monitor->trace = ++last_handle ?: ++last_handle;
	if (!session_start(monitor->trace, &order, monitor->watch))
		monitor->trace = 0;
}

static void send_probe(struct session *session)
{
	session->sequence++;
	monotime(&session->sent_at);
	probe_send(session);
}

static void start_afresh(struct monitor *monitor)
{
	monitor->first_sequence = monitor->session.sequence + 1;
	monitor->session.waiting = false;
	monitor->session.culprit = (struct ext_prefix){};
	monitor->renewed = true;
	monitor->round_trip_ms = monitor->lost = 0;
	monotime(&monitor->heard_at);
	forget_fault(monitor);
}

/* Returns whether there is something to probe. */
static bool aim(struct monitor *monitor)
{
	static struct ext_oam_target target;
	struct session *session = &monitor->session;
	struct ext_watch *watch = monitor->watch;
	bool moved;

	memcpy(session->order.ports, ports, sizeof(ports));
	if (ext_recovery == EXT_LISTENING || watch->target(watch, &target))
		return false;
	moved = !monitor->probed || target.set.count != session->target.set.count ||
		memcmp(target.set.at, session->target.set.at,
		       target.set.count * sizeof(target.set.at[0])) != 0;
	session->target = target;
	if (session_choose_source(session))
		return false;
	set_egress(monitor, &watch->egress);
	if (moved)
		start_afresh(monitor);
	return true;
}

static void tick(struct event *event)
{
	struct monitor *monitor = EVENT_ARG(event);
	struct session *session = &monitor->session;

	set_probed(monitor, aim(monitor));
	event_add_timer_msec(master, tick, monitor, interval_of(monitor), &session->timer);
	if (!monitor->probed) {
		if (monitor->watch->verdict != EXT_WATCH_BROKEN)
			judge(monitor, EXT_WATCH_UNTESTED);
		return;
	}
	if (session->waiting)
		count_loss(monitor);
	session->waiting = true;
	session->tried++;
	monitor->watch->sent++;
	ping_first(session);
	send_probe(session);
}

static struct monitor *monitor_find(uint32_t handle)
{
	static struct monitor key;

	key.session.handle = handle;
	return monitors_find(&monitors, &key);
}

static void count_answer(struct monitor *monitor, uint32_t sequence, uint32_t microseconds)
{
	struct session *session = &monitor->session;

	monitor->answered_sequence = sequence;
	monitor->round_trip_ms = microseconds / 1000 + 1 +
				 (session->sequence - sequence) * interval_of(monitor);
	monitor->egress->answers = true;
	session->waiting &= sequence != session->sequence;
	session->culprit = (struct ext_prefix){};
	monotime(&monitor->heard_at);
	/* A path that loses one probe in a few does not heal. */
	if (!timerisset(&monitor->sound_since) || (monitor->lost && sequence == session->sequence))
		monitor->sound_since = monitor->heard_at;
	monitor->lost = 0;
	if (monitor->watch->verdict == EXT_WATCH_BROKEN && !monitor->renewed &&
	    monotime_since(&monitor->sound_since, NULL) < 1000 * monitor->healing_ms)
		return;
	if (monitor->traced_at || monitor->fault[0])
		forget_fault(monitor);
	judge(monitor, EXT_WATCH_SOUND);
}

/* A probe that must not pass the egress goes one hop further with each answer. */
void monitor_reply(const struct echo_msg *reply, const struct ext_prefix *responder)
{
	struct monitor *monitor = monitor_find(reply->handle);
	struct session *session = monitor ? &monitor->session : NULL;
	struct outcome outcome;

	if (!monitor || !monitor->probed || reply->sequence > session->sequence ||
	    reply->sequence < MAX(monitor->first_sequence, monitor->answered_sequence + 1))
		return;
	outcome = session_outcome(session, reply, responder);
	if (outcome.code == ECHO_EGRESS) {
		count_answer(monitor, reply->sequence, outcome.microseconds);
	} else if (outcome_is_transit(&outcome) && reply->sequence == session->sequence &&
		   session->way.hop < MOST_HOPS) {
		session->way.hop++;
		send_probe(session);
	}
}

void monitor_not_sent(uint32_t handle, const char *why)
{
	struct monitor *monitor = monitor_find(handle);

	if (monitor)
		snprintf(monitor->fault, sizeof(monitor->fault),
			 "this router cannot send the probe: %s", why);
}

void monitors_set_ports(const uint16_t opened[2])
{
	memcpy(ports, opened, sizeof(ports));
}

static void tell_parent(bool monitoring)
{
	memset(ports, 0, sizeof(ports));
	if (!ext_exiting())
		ping_send(&(struct ping_msg){ PING_MONITORING, .rate = monitoring }, NULL, 0);
}

/* The first probes are spread out, and so are all that follow. */
static int watch_altered(struct ext_watch *watch)
{
	struct monitor *monitor = watch->monitor;

	if (!monitor) {
		if (!monitors_count(&monitors))
			tell_parent(true);
		last_handle = last_handle ?: frr_weak_random() | 1U << 31;
		monitor = watch->monitor = XCALLOC(MTYPE_LSP_PING, sizeof(*monitor));
		monitor->watch = watch;
		monitor->session.handle = ++last_handle;
		monitors_add(&monitors, monitor);
	}
	event_cancel(&monitor->session.timer);
	if (watch->interval_ms) {
		event_add_timer_msec(master, tick, monitor,
				     frr_weak_random() % MAX(MIN(watch->interval_ms, 1000U),
							     20 * monitors_count(&monitors)),
				     &monitor->session.timer);
		return 0;
	}
	session_stop(monitor->trace);
	set_egress(monitor, NULL);
	monitors_del(&monitors, monitor);
	XFREE(MTYPE_LSP_PING, monitor);
	if (!monitors_count(&monitors))
		tell_parent(false);
	return 0;
}

void monitoring_init(void)
{
	hook_register(session_traced, traced);
	hook_register(ext_watch_altered, watch_altered);
}
