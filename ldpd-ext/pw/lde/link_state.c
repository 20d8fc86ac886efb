// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * "propagate-link-state": takes a customer's port down while its pseudowire is. A port that is down
 * by itself is never held, so its own fault is what the other end hears of.
 */

#include <zebra.h>

#include "ldpd/ext/core/lde/config.h"
#include "ldpd/ext/pw/lde/tpe.h"

/* A pseudowire is down for a moment whenever it is signalled anew. */
#define PATIENCE_MS 300
/* Enough for a copper port to negotiate */
#define RETURN_SECONDS 5

static void tell_zebra(ifindex_t ifindex, bool held)
{
	if (!ext_exiting())
		ext_zapi_send(&(struct pw_hold_msg){ EXT_ZAPI_HOLD_PORT, ifindex, held });
}

static void expired(struct event *event)
{
	struct pw_link_state *state = EVENT_ARG(event);

	state->wanted = !state->returning;
	state->returning = false;
	state->changed(state);
}

void pw_link_end(struct pw_link_state *state)
{
	if (state->held)
		tell_zebra(state->held, false);
	event_cancel(&state->timer);
	*state = (struct pw_link_state){ .changed = state->changed };
}

void pw_link_follow(struct pw_link_state *state, const struct ext_interface *port, bool down)
{
	if (!port || (state->held && state->held != port->ifindex) ||
	    (state->returning && port->up))
		pw_link_end(state);
	if (!port || state->returning || (state->held && down))
		return;

	if (state->held) {
		pw_link_end(state);
		state->returning = true;
		event_add_timer(master, expired, state, RETURN_SECONDS, &state->timer);
	} else if (!down || !port->up) {
		pw_link_end(state);
	} else if (state->wanted) {
		state->held = port->ifindex;
		tell_zebra(state->held, true);
	} else {
		event_add_timer_msec(master, expired, state, PATIENCE_MS, &state->timer);
	}
}

void pw_link_replay(const struct pw_link_state *state)
{
	if (state->held)
		tell_zebra(state->held, true);
}
