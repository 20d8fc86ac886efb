// SPDX-License-Identifier: GPL-2.0-or-later
/* Graceful restart: RFC 3478, with the End-of-LIB of RFC 5919. */

#ifndef _LDP_EXT_RESTART_LDE_RESTART_H
#define _LDP_EXT_RESTART_LDE_RESTART_H

#include "ldpd/ext/core/lde/peer.h"
#include "ldpd/ext/core/lde/recovery.h"
#include "ldpd/ext/core/lde/state.h"
#include "ldpd/ext/restart/common/feature.h"

DECLARE_MTYPE(RESTART);

/* With "helper-only", this router offers a reconnect time of 0. */
extern struct restart_config {
	bool on, helper_only;
	uint32_t reconnect_seconds, recovery_seconds;
} restart_config;

static inline uint32_t restart_own_reconnect(void)
{
	return restart_config.on && !restart_config.helper_only ? restart_config.reconnect_seconds
								: 0;
}

struct restart_peer {
	struct ext_peer *peer;
	struct restart_times times;
	/* It runs while the peer has stale entries. */
	struct event *timer;
	struct event *end_of_lib_timer;
	uint32_t restarts;

	/* Of this session: a bit for each type of FEC whose End-of-LIB has come */
	unsigned int ended;
	bool has_mapped, has_our_end;
	/* How many of ldpd's own messages it has sent */
	uint32_t heard;
	/* For our own recovery, in its ticks */
	uint32_t heard_before, ticks_up, ticks_quiet;
};

static inline struct restart_peer *restart_peer(const struct ext_peer *peer)
{
	return peer ? peer->data[restart_feature.index] : NULL;
}

/* config.c */
extern void restart_config_read(const struct lyd_node *node);

/* stale.c: ldpd's own bindings and addresses */
extern void restart_stale_mark(struct lde_nbr *ln);
extern void restart_stale_refresh(struct lde_nbr *ln, const struct map *mapping);
/* The types are a bit for each enum fec_type. */
extern void restart_stale_sweep(struct lde_nbr *ln, unsigned int types);
extern void restart_stale_sweep_addresses(struct lde_nbr *ln);
extern uint32_t restart_stale_count(const struct lde_nbr *ln);

/* helper.c */
extern void restart_peer_event(struct ext_peer *peer, enum ext_peer_event event);
/* After a change of the configuration or of an interface */
extern void restart_helper_review(void);
extern bool restart_peer_has_ended(const struct restart_peer *state);
extern bool restart_peer_owes_end(const struct restart_peer *state);
extern void restart_send_end_of_lib(struct restart_peer *state);
extern void restart_helper_init(void);

/*
 * roll.c: the record of the neighbors, each once for each link. An ifindex of 0 is for targeted
 * Hellos.
 */
struct restart_absentee {
	struct in_addr id;
	uint32_t adjacencies;
	ifindex_t ifindex;
};

/* Those of the last ldpd, until the recovery ends; a darr */
extern struct restart_absentee *restart_awaited;
extern uint32_t restart_adjacencies(const struct ext_peer *peer, ifindex_t ifindex);
/* Returns false if there is no whole record. */
extern bool restart_roll_read(void);
extern void restart_roll_strike(struct in_addr id);
extern void restart_roll_review(void);
extern void restart_roll_fini(void);

/* recover.c */
extern const char *restart_last_start;
extern void restart_recover_start(void);
extern void restart_recover_configure(void);
extern void restart_recover_zebra_up(void);
extern void restart_recover_route_changed(struct fec_node *fn);
/* 0 while it waits for its configuration */
extern uint32_t restart_recover_remaining_ms(void);
extern void restart_recover_init(void);

/* state.c */
extern const struct ext_state_list restart_state[];

#endif /* _LDP_EXT_RESTART_LDE_RESTART_H */
