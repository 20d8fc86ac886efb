// SPDX-License-Identifier: GPL-2.0-or-later
/* "l2vpn-data-plane": frames for the FEC 128 pseudowires that ldpd itself signals. */

#include <zebra.h>

#include "ldpd/ext/core/lde/config.h"
#include "ldpd/ext/core/lde/fec.h"
#include "ldpd/ext/pw/lde/l2vpn.h"
#include "ldpd/ext/pw/lde/tpe.h"

struct pw_ports_head pw_ports = INIT_RBTREE_UNIQ(pw_ports);
static bool enabled;

struct fec_node *pw_l2vpn_node(const struct fec *fec)
{
	struct fec key = *fec;
	struct fec_node *fn = (struct fec_node *)fec_find(&ft, &key);

	return fn && fn->data && !LIST_EMPTY(&fn->nexthops) ? fn : NULL;
}

struct pw_port *pw_port_of(const struct l2vpn_pw *pw)
{
	struct pw_port key = { .fec.u.pwid = { pw->l2vpn->pw_type, pw->pwid, pw->lsr_id } };

	return pw_ports_find(&pw_ports, &key);
}

/* A fault of this router's own, which the other end is told of */
static struct pw_reason local_fault(const struct pw_port *port, const struct l2vpn_pw *pw)
{
	const struct ext_interface *interface = ext_interface_by_name(pw->ifname);

	if (!interface || !interface->up)
		return pw_reason(PW_REASON_CIRCUIT_DOWN, "the interface is down or does not exist");
	return pw_attachment_obstacle(&port->attachment);
}

static enum pw_reason_code why_not_up(const struct pw_port *port, const struct fec_node *fn)
{
	const struct l2vpn_pw *pw = fn->data;

	if (LIST_FIRST(&fn->nexthops)->remote_label == NO_LABEL)
		return port->wants_control_word ? PW_REASON_CONTROL_WORD : PW_REASON_NO_MAPPING;
	if (fn->local_label == NO_LABEL)
		return PW_REASON_OUT_OF_LABELS;
	return pw->remote_mtu != pw->l2vpn->mtu ? PW_REASON_MTU : PW_REASON_REMOTE_FAULT;
}

/* Why it is to have no LSPs */
static struct pw_reason fault(const struct pw_port *port, const struct fec_node *fn)
{
	const struct l2vpn_pw *pw = fn->data;
	struct pw_reason reason = local_fault(port, pw);
	const struct ext_peer *peer = ext_peer_by_id(pw->lsr_id);

	if (reason.code)
		return reason;
	if (!pw->enabled)
		return pw_reason(why_not_up(port, fn),
				 "it is not up; see \"show l2vpn atom binding\"");
	if (!pw_tunnel_is_up(peer))
		return pw_reason(
			PW_REASON_NO_TUNNEL,
			pw_tunnel_reason(peer, "no LSP leads to the neighbor, or it is untrusted"));
	return reason;
}

struct pw_reason pw_port_reason(const struct pw_port *port, const struct fec_node *fn)
{
	const struct l2vpn_pw *pw = fn->data;
	struct pw_reason reason = fault(port, fn);

	if (reason.code)
		return reason;
	if (port->attachment.sent.stray && pw->l2vpn->br_ifname[0])
		return pw_reason(PW_REASON_NOT_CONNECTED,
				 "the interface is not a port of the bridge");
	return pw_attachment_reason(&port->attachment, ext_peer_by_id(pw->lsr_id));
}

/* zebra misses the LSP whenever its route is being replaced, while the frames go on crossing. */
static uint32_t own_status(const struct pw_port *port, const struct l2vpn_pw *pw)
{
	if (local_fault(port, pw).code)
		return PW_NOT_FORWARDING;
	return pw_tunnel_is_up(ext_peer_by_id(pw->lsr_id)) ? PW_FORWARDING : port->zebra_status;
}

static void tell_neighbor(const struct l2vpn_pw *pw, uint32_t status)
{
	struct zapi_pw_status update = { .status = status };

	if (status == pw->local_status)
		return;
	strlcpy(update.ifname, pw->ifname, sizeof(update.ifname));
	l2vpn_pw_status_update(&update);
}

static void port_free(struct pw_port *port)
{
	pw_attach(&port->attachment, 0, true, NO_LABEL);
	pw_ports_del(&pw_ports, port);
	XFREE(MTYPE_PSEUDOWIRE, port);
}

static void port_update(struct pw_port *port)
{
	struct fec_node *fn = pw_l2vpn_node(&port->fec);
	struct l2vpn_pw *pw = fn ? fn->data : NULL;
	const struct ext_interface *interface;
	struct ext_nexthops set;

	if (!pw || !enabled) {
		if (pw && !ext_exiting())
			tell_neighbor(pw, port->zebra_status);
		port_free(port);
		return;
	}

	interface = ext_interface_by_name(pw->ifname);
	pw_attach(&port->attachment, interface && interface->up ? interface->ifindex : 0, true,
		  fn->local_label);
	pw_nexthops(fault(port, fn).code ? NULL : ext_peer_by_id(pw->lsr_id),
		    LIST_FIRST(&fn->nexthops)->remote_label, &set);
	pw_attachment_forward(&port->attachment, &set, pw_port_options(pw));
	tell_neighbor(pw, own_status(port, pw));
}

static void attachment_changed(struct pw_attachment *attachment)
{
	port_update(container_of(attachment, struct pw_port, attachment));
}

void pw_l2vpn_changed(const struct fec *fec)
{
	struct pw_port key = { .fec = *fec }, *port = pw_ports_find(&pw_ports, &key);
	const struct fec_node *fn = !port && enabled ? pw_l2vpn_node(fec) : NULL;

	if (fn) {
		port = XCALLOC(MTYPE_PSEUDOWIRE, sizeof(*port));
		port->fec = *fec;
		port->zebra_status = ((const struct l2vpn_pw *)fn->data)->local_status;
		port->attachment.changed = attachment_changed;
		pw_ports_add(&pw_ports, port);
	}
	if (port)
		port_update(port);
}

static void review_all(struct event *event)
{
	struct pw_port *port;

	frr_each_safe (pw_ports, &pw_ports, port)
		port_update(port);
}

/* Deferred, because this may come in the middle of ldpd's own work on a pseudowire. */
void pw_l2vpn_review(void)
{
	static struct event *event;

	if (pw_ports_count(&pw_ports))
		ext_pace(review_all, pw_ports_count(&pw_ports), &event);
}

static uint16_t own_vccv(const struct l2vpn_pw *pw)
{
	return enabled ? pw_options_vccv(CHECK_FLAG(pw->flags, F_PW_CWORD)) : 0;
}

static int mapping_prepared(struct lde_nbr *ln, struct fec_node *fn, struct map *map)
{
	if (fn->fec.type == FEC_TYPE_PWID)
		map->fec.pwid.vccv = own_vccv(fn->data);
	return 0;
}

void pw_l2vpn_signal_vccv(void)
{
	static bool offered;
	struct fec *fec;

	if (offered == (enabled && pw_options_vccv(false)) || ext_exiting())
		return;
	offered = !offered;
	RB_FOREACH (fec, fec_tree, &ft) {
		struct fec_node *fn = fec->type == FEC_TYPE_PWID ? pw_l2vpn_node(fec) : NULL;
		struct lde_nbr *ln = fn ? lde_nbr_find_by_lsrid(fec->u.pwid.lsr_id) : NULL;

		if (ln && lde_sent_label(fn, ln) != NO_LABEL)
			lde_send_labelmapping(ln, fn, 1);
	}
}

void pw_l2vpn_configure(void)
{
	bool before = enabled;
	struct pw_port *port;
	struct fec *fec;

	enabled = pw_config.l2vpn_data_plane;
	pw_l2vpn_signal_vccv();
	if (!enabled)
		frr_each_safe (pw_ports, &pw_ports, port)
			port_update(port);
	if (!enabled || before)
		return;

	RB_FOREACH (fec, fec_tree, &ft)
		if (fec->type == FEC_TYPE_PWID)
			pw_l2vpn_changed(fec);
}

static int status_received(struct zapi_pw_status *status)
{
	struct l2vpn *l2vpn = l2vpn_find_by_member(ldeconf, status->ifname);
	const struct l2vpn_pw *pw = l2vpn ? l2vpn_pw_find_active(l2vpn, status->ifname) : NULL;
	struct pw_port *port = pw ? pw_port_of(pw) : NULL;

	if (!port)
		return 0;
	port->zebra_status = status->status;
	status->status = own_status(port, pw);
	return 0;
}

/* ldpd keeps no trace of a mapping that it ignores for its C bit. */
static int message_received(struct lde_nbr *ln, int type, const struct map *map)
{
	struct pw_port key, *port;

	if (map->type != MAP_TYPE_PWID ||
	    (type != IMSG_LABEL_MAPPING && type != IMSG_LABEL_WITHDRAW))
		return 0;
	lde_map2fec((struct map *)map, ln->id, &key.fec);
	port = pw_ports_find(&pw_ports, &key);
	if (port)
		port->wants_control_word = type == IMSG_LABEL_MAPPING &&
					   CHECK_FLAG(map->flags, F_MAP_PW_CWORD);
	return 0;
}

static int session_ended(struct lde_nbr *ln)
{
	struct pw_port *port;

	frr_each (pw_ports, &pw_ports, port)
		port->wants_control_word &= !IPV4_ADDR_SAME(&port->fec.u.pwid.lsr_id, &ln->id);
	return 0;
}

void pw_l2vpn_init(void)
{
	hook_register(lde_label_msg_received, message_received);
	hook_register(lde_nbr_down, session_ended);
	hook_register(lde_pw_status_received, status_received);
	hook_register(lde_mapping_prepared, mapping_prepared);
}
