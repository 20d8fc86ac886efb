// SPDX-License-Identifier: GPL-2.0-or-later
/* Ping: probes for the LSP's egress, by each next hop in turn. */

#include <zebra.h>

#include "ldpd/ext/ping/lde/session.h"

#define DEFAULT_COUNT 5
#define MOST_HOPS     32
#define MOST_SILENT   3

/* Where a probe must not pass the egress, each ping finds it afresh: the LSP may have moved. */
bool ping_first(struct session *session)
{
	const struct ext_oam_target *target = &session->target;
	uint32_t count = session->order.count ? session->order.count
					      : MAX(target->set.count, (unsigned int)DEFAULT_COUNT);

	probe_start_way(session, session->tried % target->set.count, &session->way);
	session->way.hop = target->least_hops ? target->least_hops : UINT8_MAX;
	return session->tried < count;
}

static bool may_go_further(struct session *session, const struct outcome *outcome)
{
	struct way *way = &session->way;

	way->silent = outcome->reply ? 0 : way->silent + 1;
	if (way->hop >= MOST_HOPS || outcome->failure)
		return false;
	return outcome->reply ? outcome_is_transit(outcome)
			      : !session->target.leads_outside && way->silent < MOST_SILENT;
}

bool ping_next(struct session *session, const struct outcome *outcome)
{
	if (may_go_further(session, outcome)) {
		probe_note_segment(&session->way, outcome->reply);
		session->way.hop++;
		return true;
	}

	session->tried++;
	report_send(session, PING_ROW, report_row(session, outcome));
	if (outcome->reply) {
		session->least = session->answered++ ? MIN(session->least, outcome->microseconds)
						     : outcome->microseconds;
		session->most = MAX(session->most, outcome->microseconds);
		session->total += outcome->microseconds;
	}
	session->reached += outcome->code == ECHO_EGRESS;
	if (!outcome->reply && !outcome->failure && session->target.leads_outside &&
	    !session_is_pseudowire(session))
		snprintf(
			session->fault, sizeof(session->fault),
			"Hop %u did not answer. A probe could leave by the exit beyond it, so each router of this LSP needs lsp-ping.",
			session->way.hop);
	return ping_first(session);
}
