// SPDX-License-Identifier: GPL-2.0-or-later
/* The data plane of the FEC 128 pseudowires that ldpd itself signals. */

#ifndef _LDP_EXT_PW_LDE_L2VPN_H
#define _LDP_EXT_PW_LDE_L2VPN_H

#include "ldpd/ext/pw/lde/pw.h"

PREDECL_RBTREE_UNIQ(pw_ports);

/* A pseudowire that ldpd has given to zebra */
struct pw_port {
	struct pw_ports_item item;
	struct fec fec;
	struct pw_attachment attachment;
	/* What zebra last said of it */
	uint32_t zebra_status;
	/* The neighbor's last mapping had the C bit. */
	bool wants_control_word;
};

static inline int pw_port_cmp(const struct pw_port *a, const struct pw_port *b)
{
	const struct fec *one = &a->fec, *other = &b->fec;

	if (one->u.pwid.pwid != other->u.pwid.pwid)
		return numcmp(one->u.pwid.pwid, other->u.pwid.pwid);
	if (one->u.pwid.type != other->u.pwid.type)
		return numcmp(one->u.pwid.type, other->u.pwid.type);
	return numcmp(ntohl(one->u.pwid.lsr_id.s_addr), ntohl(other->u.pwid.lsr_id.s_addr));
}

DECLARE_RBTREE_UNIQ(pw_ports, struct pw_port, item, pw_port_cmp);

extern struct pw_ports_head pw_ports;

static inline uint32_t pw_port_options(const struct l2vpn_pw *pw)
{
	return (CHECK_FLAG(pw->flags, F_PW_CWORD) ? PW_CONTROL_WORD : 0) |
	       (pw->l2vpn->pw_type == PW_TYPE_ETHERNET_TAGGED ? PW_TAGGED : 0);
}

extern void pw_l2vpn_configure(void);
extern void pw_l2vpn_changed(const struct fec *fec);
extern void pw_l2vpn_review(void);
/* Sends the mappings again if what they say of VCCV has changed. */
extern void pw_l2vpn_signal_vccv(void);
extern void pw_l2vpn_init(void);
/* ldpd's node for the FEC, or NULL unless it has a pseudowire and a nexthop */
extern struct fec_node *pw_l2vpn_node(const struct fec *fec);
/* Or NULL */
extern struct pw_port *pw_port_of(const struct l2vpn_pw *pw);
/* Why it is not forwarding */
extern struct pw_reason pw_port_reason(const struct pw_port *port, const struct fec_node *fn);

/* vpls.c */
extern void pw_vpls_init(void);
extern void pw_vpls_interface_changed(const struct ext_interface *interface);
extern void pw_vpls_receive(const struct ext_peer *peer, const struct ext_msg *msg);

#endif /* _LDP_EXT_PW_LDE_L2VPN_H */
