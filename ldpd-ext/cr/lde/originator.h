// SPDX-License-Identifier: GPL-2.0-or-later
/* The originator of an LSP, which keeps it up. */

#ifndef _LDP_EXT_CR_LDE_ORIGINATOR_H
#define _LDP_EXT_CR_LDE_ORIGINATOR_H

#include "ldpd/ext/cr/lde/cr.h"

PREDECL_RBTREE_UNIQ(cr_originators);

struct cr_originator {
	struct cr_originators_item item;
	char name[64];
	uint16_t local_id;
	const struct cr_lsp_config *config;
	const struct ext_path *paths; /* the configuration's darr */
	struct cr_error *errors;      /* a darr, by path */
	struct ext_ingress ingress;

	/*
	 * Each has the digest of its request, which tells its path and whether that
	 * has been edited.
	 */
	struct cr_lsp *active, *trial;
	uint64_t active_digest, trial_digest;
	uint64_t config_digest;
	bool resignal;
	/* Its port has been told that it may send labels beneath the origin label. */
	bool carries;

	unsigned int turn;
	long wait_ms;
	struct event *timer;
	struct timeval failed_at;
	unsigned int quick_failures;
	struct cr_error last_error;
	uint32_t attempts;
};

static inline int cr_originator_cmp(const struct cr_originator *a, const struct cr_originator *b)
{
	return strcmp(a->name, b->name);
}

DECLARE_RBTREE_UNIQ(cr_originators, struct cr_originator, item, cr_originator_cmp);

extern struct cr_originators_head cr_originators;

extern void cr_originators_configure(void);
/* Something has changed that may let a better path work. */
/* A recovery has advanced. */
extern void cr_originators_resume(void);
extern void cr_originators_hurry(void);
extern void cr_originators_reinstall(bool zebra_restarted);
extern const char *cr_originator_resignal(const char *name);
extern const char *cr_originator_tunnel(const char *name, struct ext_tunnel *tunnel);
/* The place of the path in use among its paths; past the last if there is none. */
extern unsigned int cr_originator_active_rank(const struct cr_originator *originator);
/* NULL while it has an LSP */
extern const char *cr_originator_why_down(const struct cr_originator *originator);
/* Why nothing can enter it, or NULL. It brings the history up to date. */
extern const char *cr_originator_report(struct cr_originator *originator);
extern void cr_originator_hooks_init(void);

#endif /* _LDP_EXT_CR_LDE_ORIGINATOR_H */
