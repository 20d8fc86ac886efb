// SPDX-License-Identifier: GPL-2.0-or-later
/* bgpd: the address family l2vpn mspw, of RFC 7267, 4.1.3. */

#ifndef _LDP_EXT_PW_BGPD_BGPD_H
#define _LDP_EXT_PW_BGPD_BGPD_H

#include "ldpd/ext/core/bgpd/bgpd.h"
#include "ldpd/ext/pw/common/bgp.h"

/* table.c */
/* The default instance, or NULL */
extern struct bgp *mspw_instance(void);
extern struct pw_nlri mspw_nlri_of(const struct bgp_dest *dest);
extern struct ext_prefix mspw_next_hop(const struct attr *attr);
/* Takes an UPDATE's routes. With no attributes they are withdrawn. */
extern int mspw_receive(struct peer *peer, struct attr *attr, struct bgp_nlri *packet);
/* Adds, changes or withdraws a route of this router's own. */
extern void mspw_originate(struct bgp *bgp, const struct pw_bgp_route *route);
/* The second withdraws each such route that has not been added again since the first. */
extern void mspw_mark_own(struct bgp *bgp);
extern void mspw_sweep_own(struct bgp *bgp);

#define mspw_dest_each(dest, bgp)                                                                  \
	for (struct bgp_dest *dest = bgp_table_top((bgp)->rib[AFI_L2VPN][SAFI_MSPW]); dest;        \
	     dest = bgp_route_next(dest))
#define mspw_path_each(path, dest)                                                                 \
	for (struct bgp_path_info *path = bgp_dest_get_bgp_path_info(dest); path; path = path->next)

/* exchange.c */
/* The operator has entered the family, perhaps in an instance that is new. */
extern void mspw_exchange_start(void);
extern void mspw_exchange_init(void);

/* vty.c */
#define MSPW_FAMILY_HELP "Layer 2 VPN\nThe AII routes of multi-segment pseudowires\n"
/* By its address, interface or host name. NULL, with a message, unless it has the family. */
extern struct peer *mspw_neighbor(struct vty *vty, const char *name);
extern void mspw_vty_init(void);

/* clear.c */
extern void mspw_clear_init(void);

#endif /* _LDP_EXT_PW_BGPD_BGPD_H */
