// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * All that differs between the releases of FRR. Our code uses the newest release's names, or a
 * macro from here. No other file tests LDP_EXT_FRR.
 */

#ifndef _LDP_EXT_COMPAT_H
#define _LDP_EXT_COMPAT_H

#include "lib/linklist.h"

#include "ldpd/ext_config.h"

#if LDP_EXT_FRR >= 1007

#define EXT_NETLINK_PARSER_H "lib/netlink_parser.h"

/* A list of FRR's that has become typesafe */
#define ext_frr_each(type, list, item)                                                             \
	for ((item) = type##_first(&(list)); (item); (item) = type##_next(&(list), item))

#define ext_rib_add_multipath(...) rib_add_multipath(__VA_ARGS__, true)

/* Initialises a member of struct mgmt_be_client_cbs. */
#define EXT_BACKEND_PATHS(kind, paths)                                                             \
	.kind##_xpaths = paths, .n##kind##_xpaths = array_size(paths),

/* The top one of the labels that BGP advertises for a labelled route */
#define ext_bgp_adv_label(...)                                                                     \
	({                                                                                         \
		mpls_label_t _labels[BGP_MAX_LABELS] = { MPLS_INVALID_LABEL };                     \
		bgp_adv_label(__VA_ARGS__, _labels, &(uint8_t){ 0 });                              \
		_labels[0];                                                                        \
	})

/* ldpd does that itself. */
#define ext_prefix_list_init()

#else

#define yang_new_term_bin lyd_new_term_bin

#define EXT_NETLINK_PARSER_H "zebra/kernel_netlink.h"

#define ext_frr_each(type, list, item)                                                             \
	for (struct listnode *_node = listhead(list); _node && ((item) = listgetdata(_node));      \
	     _node = listnextnode(_node))

#define ext_rib_add_multipath rib_add_multipath

/* mgmtd has a table of them. */
#define EXT_BACKEND_PATHS(kind, paths)

#define ext_bgp_adv_label    bgp_adv_label
#define ext_prefix_list_init prefix_list_init

#define bgp_path_info_mark_for_delete bgp_path_info_delete
#define vty_buf_threshold	      buf_size_intermediate
#define bgp_zclient		      zclient
#define isis_zclient		      zclient
#define ospf_zclient		      zclient
#define ospf6_zclient		      zclient

#endif

#endif /* _LDP_EXT_COMPAT_H */
