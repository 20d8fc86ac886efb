// SPDX-License-Identifier: GPL-2.0-or-later
/* Starts and ends pings and traceroutes, and matches replies to their probes. */

#include <zebra.h>

#include "ldpd/ext/ping/lde/session.h"

#define REPLY_MS	   2000
#define MONITORED_REPLY_MS 700
/* Well within the rate that a responder allows by default */
#define PING_PAUSE_MS 100
#define HOP_PAUSE_MS  10

DEFINE_HOOK(session_traced, (const struct session *trace), (trace));

DECLARE_DLIST(sessions, struct session, item);

static struct sessions_head sessions = INIT_DLIST(sessions);

static struct session *session_find(uint32_t handle)
{
	struct session *session;

	frr_each (sessions, &sessions, session)
		if (session->handle == handle)
			break;
	return session;
}

static void session_end(struct session *session, bool stopped)
{
	if (!session->watch)
		report_summary(session, stopped);
	else if (!stopped)
		hook_call(session_traced, session);
	sessions_del(&sessions, session);
	event_cancel(&session->timer);
	darr_free(session->branches);
	XFREE(MTYPE_LSP_PING, session);
}

static const char *find_target(struct session *session)
{
	if (session->watch)
		return session->watch->target(session->watch, &session->target);
	return ext_oam_target(session->order.keyword, session->order.name, &session->order.via,
			      &session->target);
}

static void send_probe(struct event *event);

static void probe_ended(struct session *session, const struct outcome *outcome)
{
	uint32_t tried = session->tried;

	session->waiting = false;
	event_cancel(&session->timer);
	if (session->order.trace ? trace_next(session, outcome) : ping_next(session, outcome))
		event_add_timer_msec(master, send_probe, session,
				     session->order.trace || session->tried == tried
					     ? HOP_PAUSE_MS
					     : PING_PAUSE_MS,
				     &session->timer);
	else
		session_end(session, false);
}

static void time_out(struct event *event)
{
	probe_ended(EVENT_ARG(event), &(struct outcome){});
}

/* A label that the LSP has given up may lead anywhere, so each ping takes the present ones. */
static const char *follow_target(struct session *session)
{
	static struct ext_oam_target before;
	const char *reason;
	bool moved;

	before = session->target;
	reason = find_target(session);
	moved = before.set.count != session->target.set.count ||
		memcmp(before.set.at, session->target.set.at,
		       before.set.count * sizeof(before.set.at[0])) != 0;
	if (reason || session->order.trace)
		session->target = before;
	else if (moved)
		ping_first(session);
	return !reason && moved && session->order.trace ? "the LSP has changed meanwhile" : reason;
}

static void send_probe(struct event *event)
{
	struct session *session = EVENT_ARG(event);
	const char *reason = follow_target(session);

	if (reason) {
		probe_ended(session, &(struct outcome){ .failure = reason });
		return;
	}
	session->sequence++;
	session->waiting = true;
	monotime(&session->sent_at);
	probe_send(session);
	event_add_timer_msec(master, time_out, session,
			     session->watch ? MONITORED_REPLY_MS : REPLY_MS, &session->timer);
}

const char *session_choose_source(struct session *session)
{
	const struct ext_oam_target *target = &session->target;
	int family = session_is_pseudowire(session)
			     ? target->pes[0].family
			     : target->fecs[target->fec_count - 1].prefix.family;
	struct ext_prefix *source = &session->source;

	*source = session->order.source;
	if (source->family && !ext_interface_within(source))
		return "the source is not an address of this router";
	if (!source->family)
		*source = wire_own_address(family ? family : AF_INET);
	if (!source->family)
		*source = wire_own_address(family == AF_INET6 ? AF_INET : AF_INET6);
	if (!source->family)
		return "LDP has no transport address; name a source";
	return session->order.ports[source->family == AF_INET6]
		       ? NULL
		       : "ldpd cannot open a socket for the replies";
}

bool session_start(uint32_t handle, const struct ping_order *order, struct ext_watch *watch)
{
	struct session *session = XCALLOC(MTYPE_LSP_PING, sizeof(*session));
	const char *reason;

	session->handle = handle;
	session->order = *order;
	session->watch = watch;
	reason = find_target(session);
	if (!reason && order->reply_mode == PING_REPLY_CHANNEL && !session_is_pseudowire(session))
		reason = "only a pseudowire has a channel for the replies";
	if (!reason)
		reason = session_choose_source(session);
	if (reason) {
		if (!watch)
			ping_send(&(struct ping_msg){ PING_REFUSAL, handle }, reason,
				  strlen(reason) + 1);
		XFREE(MTYPE_LSP_PING, session);
		return false;
	}

	sessions_add_tail(&sessions, session);
	if (order->trace)
		trace_first(session);
	else
		ping_first(session);
	event_add_timer_msec(master, send_probe, session, 0, &session->timer);
	return true;
}

void session_stop(uint32_t handle)
{
	struct session *session = session_find(handle);

	if (session)
		session_end(session, true);
}

void sessions_stop_all(void)
{
	while (sessions_count(&sessions))
		session_end(sessions_first(&sessions), true);
}

static struct session *awaiting(uint32_t handle, uint32_t sequence)
{
	struct session *session = session_find(handle);

	return session && session->waiting && session->sequence == sequence ? session : NULL;
}

/* Section 3.4.1.3: a lone pop says that the outermost FEC ends at that router. */
static bool pops_last_fec(const struct session *session, const struct echo_msg *reply)
{
	return reply->mapping_count == 1 && reply->mappings[0].pops == 1 &&
	       !reply->mappings[0].pushes && session->target.fec_count == 1 &&
	       !session->way.renamed;
}

struct outcome session_outcome(const struct session *session, const struct echo_msg *reply,
			       const struct ext_prefix *responder)
{
	struct outcome outcome = { reply, *responder, reply->code, reply->subcode };

	if (reply->code == ECHO_SEE_MAPPING && reply->mapping_count) {
		outcome.code = reply->mappings[0].code;
		outcome.subcode = reply->mappings[0].subcode;
	}
	if (outcome_is_transit(&outcome) && pops_last_fec(session, reply))
		outcome.code = ECHO_EGRESS;
	outcome.microseconds = monotime_since(&session->sent_at, NULL);
	return outcome;
}

void session_reply(const struct echo_msg *reply, const struct ext_prefix *responder)
{
	struct session *session = awaiting(reply->handle, reply->sequence);
	struct outcome outcome;

	if (!session)
		return;
	outcome = session_outcome(session, reply, responder);
	probe_ended(session, &outcome);
}

/* Some routers, and our own earlier releases, send it to a loopback address. */
void session_reply_by_channel(const struct echo_msg *reply, const struct echo_packet *packet)
{
	const struct session *session = awaiting(reply->handle, reply->sequence);

	if (session && session_is_pseudowire(session) &&
	    packet->destination_port == session->order.ports[session->source.family == AF_INET6] &&
	    (ext_prefix_cmp(&packet->destination, &session->source) == 0 ||
	     echo_is_loopback(&packet->destination)))
		session_reply(reply, &packet->source);
}

void session_not_sent(uint32_t handle, uint32_t sequence, const char *why)
{
	struct session *session = awaiting(handle, sequence);

	if (session)
		probe_ended(session, &(struct outcome){ .failure = why });
}
