// SPDX-License-Identifier: GPL-2.0-or-later
/* MAC withdrawal among the PEs of a VPLS, so that a host is found again before it speaks. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/interface.h"
#include "ldpd/ext/core/lde/zapi.h"
#include "ldpd/ext/pw/codec/mac.h"
#include "ldpd/ext/pw/lde/config.h"
#include "ldpd/ext/pw/lde/l2vpn.h"

/* The VPLS that has this member */
static struct l2vpn *vpls_of(const char *member)
{
	struct l2vpn *l2vpn = l2vpn_find_by_member(ldeconf, member);

	return l2vpn && l2vpn->type == L2VPN_TYPE_VPLS && l2vpn_if_find(l2vpn, member) ? l2vpn
										       : NULL;
}

/* Its port, if the pseudowire is up */
static const struct pw_port *port_of(const struct l2vpn_pw *pw)
{
	const struct pw_port *port = pw_port_of(pw);

	return port && port->attachment.sent.room && ext_peer_by_id(pw->lsr_id) ? port : NULL;
}

/* RFC 7361, 6: no capability tells of it, and a PE without it would flush the other addresses. */
static bool has_flush_own(const struct l2vpn_pw *pw)
{
	const struct in_addr *id;

	darr_foreach_p (pw_config.mac_flush_own, id)
		if (id->s_addr == pw->lsr_id.s_addr)
			return true;
	return false;
}

static void send_withdraw(const struct l2vpn_pw *pw, struct pw_mac_withdraw withdraw)
{
	withdraw.pw_type = pw->l2vpn->pw_type;
	withdraw.pw_id = pw->pwid;
	pw_mac_encode(ext_msg_begin(), &withdraw);
	ext_peer_send(ext_peer_by_id(pw->lsr_id), &pw_feature, MSG_TYPE_ADDRWITHDRAW, 0);
}

/* With no addresses nothing is sent, since an empty list stands for those of all other PEs. */
static void send_list(const struct l2vpn_pw *pw, struct ext_bytes addresses)
{
	size_t room = ETH_ALEN * pw_mac_room(ext_peer_by_id(pw->lsr_id)->max_pdu_len);

	while (addresses.len) {
		struct ext_bytes part = ext_get_bytes(&addresses, MIN(addresses.len, room));

		send_withdraw(pw, (struct pw_mac_withdraw){ .addresses = part });
	}
}

static void addresses_lost(const void *message)
{
	const struct pw_lost_msg *lost = message;
	struct ext_bytes addresses = { .at = (const uint8_t *)lost->addresses,
				       .len = (size_t)lost->count * ETH_ALEN };
	struct l2vpn *vpls = vpls_of(lost->port);
	struct l2vpn_pw *pw;

	if (vpls)
		RB_FOREACH (pw, l2vpn_pw_head, &vpls->pw_tree)
			if (port_of(pw) && !has_flush_own(pw))
				send_list(pw, addresses);
}

/* Hosts from anywhere may be behind a member that has come up. One that goes takes only ours. */
void pw_vpls_interface_changed(const struct ext_interface *interface)
{
	struct l2vpn *vpls = interface->up == interface->was_up || !pw_ports_count(&pw_ports)
				     ? NULL
				     : vpls_of(interface->name);
	struct l2vpn_pw *pw;

	if (!vpls)
		return;
	RB_FOREACH (pw, l2vpn_pw_head, &vpls->pw_tree) {
		const struct pw_port *port = port_of(pw);

		if (port && (interface->up || has_flush_own(pw)))
			send_withdraw(pw,
				      (struct pw_mac_withdraw){ .senders_own = !interface->up });
		if (port && interface->up)
			ext_zapi_send(&(struct pw_forget_msg){ EXT_ZAPI_BRIDGE_FORGET,
							       port->attachment.sent.ifindex });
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

void pw_vpls_init(void)
{
	ext_zapi_listen(EXT_ZAPI_BRIDGE_LOST, addresses_lost);
}
