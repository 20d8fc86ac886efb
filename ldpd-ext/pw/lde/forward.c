// SPDX-License-Identifier: GPL-2.0-or-later
/* Forwarding: the tunnel to each PE, and the connection of an interface to the label table. */

#include <zebra.h>

#include "ldpd/ext/pw/lde/pw.h"

/* A rerouted IGP route is without its label for a moment. That is no fault to signal. */
#define TUNNEL_GRACE_MS 500

static int attachment_cmp(const struct pw_attachment *a, const struct pw_attachment *b)
{
	return numcmp(a->sent.id, b->sent.id);
}

DECLARE_RBTREE_UNIQ(pw_attachments, struct pw_attachment, item, attachment_cmp);

static struct pw_attachments_head attachments = INIT_RBTREE_UNIQ(attachments);

/* Tunnels */

/* A labelled route for exactly the peer's address, or any route whose gateway is the peer itself */
static void find_tunnel(const struct pw_peer *state, struct ext_nexthops *set)
{
	const struct ext_nht *nht = state->nht;

	set->count = 0;
	for (size_t i = 0; i < nht->count; i++) {
		struct ext_nexthop nexthop = nht->nexthops[i];

		if (!nexthop.gateway.family && nexthop.ifindex)
			nexthop.gateway = nht->prefix;
		if (nexthop.label_count
			    ? nht->exact
			    : ext_prefix_cmp(&nexthop.gateway, &nht->prefix) == 0 ||
				      ext_peer_has_address(state->peer, &nexthop.gateway))
			ext_nexthops_add(set, &nexthop, NO_LABEL);
	}
}

static void set_tunnel(struct pw_peer *state, const struct ext_nexthops *set)
{
	bool same = set->count == state->tunnel.count;

	for (size_t i = 0; same && i < set->count; i++)
		same = memcmp(&set->at[i], &state->tunnel.at[i], sizeof(set->at[i])) == 0;
	if (same)
		return;
	state->tunnel = *set;
	pw_peer_update_all(state);
	pw_l2vpn_review();
	pw_circuits_review();
}

static void tunnel_lost(struct event *event)
{
	static const struct ext_nexthops none;

	set_tunnel(EVENT_ARG(event), &none);
}

void pw_tunnel_review(struct pw_peer *state)
{
	struct ext_nexthops set;

	find_tunnel(state, &set);
	if (set.count) {
		EVENT_OFF(state->tunnel_timer);
		set_tunnel(state, &set);
	} else if (state->tunnel.count) {
		event_add_timer_msec(master, tunnel_lost, state, TUNNEL_GRACE_MS,
				     &state->tunnel_timer);
	}
}

void pw_tunnel_open(struct pw_peer *state)
{
	state->nht = ext_nht_get(&state->peer->remote);
	find_tunnel(state, &state->tunnel);
}

void pw_tunnel_close(struct pw_peer *state)
{
	EVENT_OFF(state->tunnel_timer);
	ext_nht_put(&state->nht);
}

bool pw_tunnel_is_up(const struct ext_peer *peer)
{
	return pw_peer(peer) && pw_peer(peer)->tunnel.count;
}

void pw_nexthops(const struct ext_peer *peer, uint32_t label, struct ext_nexthops *set)
{
	const struct pw_peer *state = pw_peer(peer);

	set->count = 0;
	for (size_t i = 0; state && label != NO_LABEL && i < state->tunnel.count; i++)
		ext_nexthops_add(set, &state->tunnel.at[i], label);
}

/* Attachments. The filters know only two local labels, and a reroute changes only an LSP. */

static void detach(struct pw_attachment *attachment)
{
	pw_attachment_forward(attachment, NULL);
	pw_attachments_del(&attachments, attachment);
	attachment->sent.ifindex = 0;
	ext_zapi_send(&attachment->sent, sizeof(attachment->sent));
	lde_free_label(attachment->sent.entry_label);
	memset(&attachment->sent, 0, sizeof(attachment->sent));
}

void pw_attach(struct pw_attachment *attachment, const struct ext_interface *interface,
	       bool bridged, uint32_t exit_label)
{
	ifindex_t ifindex = interface && interface->up && exit_label != NO_LABEL
				    ? interface->ifindex
				    : 0;
	struct pw_circuit_msg *sent = &attachment->sent;
	static uint32_t last_id;
	uint32_t entry_label;

	if (sent->id && ifindex == sent->ifindex && exit_label == sent->exit_label &&
	    lde_label_owned(sent->entry_label))
		return;
	if (sent->id)
		detach(attachment);

	entry_label = ifindex ? lde_get_next_label() : NO_LABEL;
	if (entry_label == NO_LABEL)
		return;
	*sent = (struct pw_circuit_msg){ EXT_ZAPI_CIRCUIT, ++last_id,	ifindex,
					 bridged,	   entry_label, exit_label };
	attachment->answered = false;
	pw_attachments_add(&attachments, attachment);
	ext_zapi_send(sent, sizeof(*sent));
}

void pw_attachment_forward(struct pw_attachment *attachment, const struct ext_nexthops *set)
{
	const struct ext_interface *device = ext_interface_by_name(PW_DEVICE);
	struct ext_nexthops out;

	out.count = 0;
	if (set && set->count && device && device->up)
		ext_nexthops_add(&out, &(struct ext_nexthop){ .ifindex = device->ifindex },
				 attachment->sent.exit_label);
	ext_fib_lsp(&attachment->exit_sent, attachment->sent.exit_label, &out);
	ext_fib_lsp(&attachment->entry_sent, attachment->sent.entry_label, set);
}

const char *pw_attachment_obstacle(const struct pw_attachment *attachment)
{
	const struct ext_interface *device = ext_interface_by_name(PW_DEVICE);
	const struct pw_circuit_msg *sent = &attachment->sent;
	const char *obstacle = ext_fib_obstacle(MAX(sent->entry_label, sent->exit_label));

	if (!sent->id)
		return "out of labels";
	if (obstacle)
		return obstacle;
	if (sent->obstacle[0])
		return sent->obstacle;
	return attachment->answered && device && device->up
		       ? NULL
		       : "waiting for zebra to connect the interface";
}

static void answered(const void *message)
{
	const struct pw_circuit_msg *answer = message;
	struct pw_attachment key, *attachment;

	key.sent.id = answer->id;
	attachment = pw_attachments_find(&attachments, &key);
	if (!attachment)
		return;
	attachment->answered = true;
	strlcpy(attachment->sent.obstacle, answer->obstacle, sizeof(attachment->sent.obstacle));
	attachment->changed(attachment);
}

void pw_attachments_replay(void)
{
	struct pw_attachment *attachment;

	frr_each (pw_attachments, &attachments, attachment) {
		attachment->entry_sent = attachment->exit_sent = 0;
		ext_zapi_send(&attachment->sent, sizeof(attachment->sent));
	}
}

void pw_forward_init(void)
{
	ext_zapi_listen(EXT_ZAPI_CIRCUIT, sizeof(struct pw_circuit_msg), answered);
}
