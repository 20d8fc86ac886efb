// SPDX-License-Identifier: GPL-2.0-or-later
/* Pseudowire routing: the configuration. It is valid until the next one is read. */

#ifndef _LDP_EXT_PW_LDE_CONFIG_H
#define _LDP_EXT_PW_LDE_CONFIG_H

#include "ldpd/ext/core/lde/meter.h"
#include "ldpd/ext/pw/codec/codec.h"
#include "ldpd/ext/pw/codec/nlri.h"

struct pw_route_config {
	struct aii_prefix prefix;
	struct in_addr via;
};

enum pw_word_wish { PW_WORD_UNWANTED, PW_WORD_PREFERRED, PW_WORD_REQUIRED };

/* A leaf that is not set is NULL or 0. */
struct pw_circuit_config {
	const char *name, *interface, *description;
	const char *local_aii, *remote_aii;
	struct aii local, remote;
	uint16_t mtu;
	enum pw_word_wish control_word;
	bool flow_label, shutdown, propagates;
	struct ext_service_terms terms;
	uint8_t agi[PW_AGI_LEN];
};

struct pw_config {
	bool is_spe;
	struct aii_prefix switching_point;
	bool l2vpn_data_plane;
	bool has_bgp;
	struct pw_rd rd;
	/* All are darrs. */
	struct aii_prefix *advertised;
	struct aii_prefix *aggregates; /* sorted */
	struct pw_route_config *routes;
	struct pw_circuit_config *circuits;
	struct in_addr *mac_flush_own; /* the LSR IDs of the PEs that have RFC 7361 */
};

extern struct pw_config pw_config;

extern void pw_config_read(const struct lyd_node *node);

#endif /* _LDP_EXT_PW_LDE_CONFIG_H */
