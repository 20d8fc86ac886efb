// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * A gate moves all of one protected resource's traffic in a single step. Transit labels are
 * steered as they arrive. The router's own routes, and the LSPs that start here, always go by
 * way of the gate's device and one more label, and are steered there.
 */

#ifndef _LDP_EXT_PROTECT_ZEBRA_GATE_H
#define _LDP_EXT_PROTECT_ZEBRA_GATE_H

#include "lib/typesafe.h"

#include "ldpd/ext/protect/common/messages.h"
#include "ldpd/ext/protect/zebra/program.h"

PREDECL_DLIST(gates);
PREDECL_RBTREE_UNIQ(stale_keys);

struct gate {
	struct gates_item item;
	/* The detour of the nexthops that use it. No later gate has the same. */
	uint32_t id;
	uint32_t slot;
	struct protect_resource_msg config;
	ifindex_t device;
	mpls_label_t labels;
	/* Which of its labels the kernel has */
	bool ready[GATE_LABELS];
	/* Its resource has gone, and it waits for the routes to leave it. */
	bool retired;
	/* The link's reverse-path check would drop the answers to what leaves by the device. */
	bool strict_rp_filter;
	/* Someone has taken its device down, and with it the routes. */
	bool broken;
	int error; /* the last errno of its table */
	/* Backups that lde has withdrawn while packets may still need them */
	struct stale_keys_head stale;
};

DECLARE_DLIST(gates, struct gate, item);

extern struct gates_head gates;

/* gate.c */
/* The nexthops through it may have to take it, or to leave it. */
DECLARE_HOOK(gate_changed, (struct gate *gate), (gate));

/* Returns NULL if the kernel lacks something, and says what. */
extern struct gate *gate_new(const struct protect_resource_msg *config, char *obstacle,
			     size_t size);
extern void gate_configure(struct gate *gate, const struct protect_resource_msg *config);
extern void gate_retire(struct gate *gate);
extern void gate_free(struct gate *gate);
/* With an entry of 0, withdraws the backup for the label. See PROGRAM_NEIGHBORS. */
extern void gate_prepare(struct gate *gate, bool neighbors, mpls_label_t label, mpls_label_t entry,
			 mpls_label_t merge);
extern void gate_set(struct gate *gate, bool open, bool for_transit);
/* The one that packets for this gateway can take, and its label for that, or NULL */
extern struct gate *gate_for(ifindex_t ifindex, const struct ext_prefix *gateway,
			     mpls_label_t *label);
extern void gates_start(void);

/* For audit.c. The first gives the gate its device again, and the second the routes a new one. */
extern void gate_mend_device(struct gate *gate);
extern void gate_renew(struct gate *gate);
/* Calls gate_changed. */
extern void gate_announce(struct gate *gate);
/* Returns whether it has changed. */
extern bool gate_read_rp_filter(struct gate *gate);

/* audit.c */
extern void audit_init(void);

/* switch.c: which gates are open. A thread of its own opens them as a link loses its carrier. */
extern void switch_watch(uint32_t slot, ifindex_t ifindex);
extern void switch_set(uint32_t slot, bool open, bool for_transit);
extern bool switch_is_open(uint32_t slot);
extern void switch_stop(void);

/* arrival.c: the program on each interface that takes labels. With -1, takes it off. */
extern void arrivals_attach(int program);
/* Why some interface does not have it, or NULL */
extern const char *arrivals_obstacle(void);
/* Puts back any that someone has removed. Returns whether the obstacle has changed. */
extern bool arrivals_audit(void);
extern void arrivals_init(void);

/* detour.c */
/* Why the router's own routes cannot take the gate, or NULL */
extern const char *detour_obstacle(const struct gate *gate);
/* For an LSP that is about to be selected, and has no repair of its own */
extern void detour_lsp(struct zebra_lsp *lsp);
extern void detours_forget_labels(void);
extern void detours_init(void);

#endif /* _LDP_EXT_PROTECT_ZEBRA_GATE_H */
