// SPDX-License-Identifier: GPL-2.0-or-later
/* MAC withdrawal among the PEs of a VPLS, so that a host is found again before it speaks. */

#include <zebra.h>

#include "ldpd/ext/core/lde/interface.h"
#include "ldpd/ext/core/lde/zapi.h"
#include "ldpd/ext/pw/codec/mac.h"
#include "ldpd/ext/pw/lde/l2vpn.h"

/* Hosts from anywhere may be behind a member that has come up. One that goes takes only ours. */
static void withdraw_addresses(const struct pw_port *port, const struct l2vpn_pw *pw, bool came_up)
{
	struct pw_mac_withdraw withdraw = { pw->l2vpn->pw_type, pw->pwid, .senders_own = !came_up };
	struct pw_forget_msg forget = { EXT_ZAPI_BRIDGE_FORGET, port->attachment.sent.ifindex };
	const struct ext_peer *peer = ext_peer_by_id(pw->lsr_id);

	if (!peer)
		return;
	pw_mac_encode(ext_msg_begin(), &withdraw);
	ext_peer_send(peer, &pw_feature, MSG_TYPE_ADDRWITHDRAW, 0);
	if (came_up)
		ext_zapi_send(&forget);
}

void pw_vpls_interface_changed(const struct ext_interface *interface)
{
	struct pw_port *port;

	if (interface->up == interface->was_up)
		return;
	frr_each (pw_ports, &pw_ports, port) {
		const struct fec_node *fn = pw_l2vpn_node(&port->fec);
		const struct l2vpn_pw *pw = fn ? fn->data : NULL;

		if (pw && port->attachment.sent.room && pw->l2vpn->type == L2VPN_TYPE_VPLS &&
		    l2vpn_if_find(pw->l2vpn, interface->name))
			withdraw_addresses(port, pw, interface->up);
	}
}

void pw_vpls_receive(const struct ext_peer *peer, const struct ext_msg *msg)
{
	struct pw_forget_msg forget = { .type = EXT_ZAPI_BRIDGE_FORGET };
	struct pw_port key = { .fec.u.pwid.lsr_id = peer->id }, *port;
	static struct ext_decoded unused;
	struct pw_mac_withdraw withdraw;

	pw_mac_parse(msg, &withdraw, &unused);
	key.fec.u.pwid.type = withdraw.pw_type;
	key.fec.u.pwid.pwid = withdraw.pw_id;
	port = pw_ports_find(&pw_ports, &key);
	if (!port || !port->attachment.sent.id || !pw_peer(peer))
		return;

	forget.port = port->attachment.sent.ifindex;
	forget.others = !withdraw.addresses.len && !withdraw.senders_own;
	do {
		size_t len = MIN(withdraw.addresses.len, sizeof(forget.addresses));

		forget.count = len / ETH_ALEN;
		if (len)
			memcpy(forget.addresses, ext_get_bytes(&withdraw.addresses, len).at, len);
		ext_zapi_send(&forget);
	} while (withdraw.addresses.len);
}
