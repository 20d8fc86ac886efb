// SPDX-License-Identifier: GPL-2.0-or-later
/* The originator of an LSP, which keeps it up. */

#ifndef _LDP_EXT_CR_LDE_ORIGINATOR_H
#define _LDP_EXT_CR_LDE_ORIGINATOR_H

#include "ldpd/ext/cr/lde/cr.h"

PREDECL_RBTREE_UNIQ(cr_originators);

/*
 * An LSP that is established. The digest of its request tells its path, and whether that has
 * changed.
 */
struct cr_leg {
	struct cr_lsp *lsp;
	uint64_t digest;
	/* The path as it was, in memory of its own */
	char name[64];
	struct ext_path path;
};

struct cr_originator {
	struct cr_originators_item item;
	char name[64];
	uint16_t local_id;
	const struct cr_lsp_config *config;
	const struct ext_path *paths; /* the configuration's darr */
	struct cr_error *errors;      /* a darr, by path */
	struct ext_ingress ingress;

	/* A darr: the LSP in use, the standbys, and those that are being probed until they heal */
	struct cr_leg **legs;
	struct cr_lsp *active, *trial;
	uint64_t trial_digest;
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
/* A recovery has advanced. */
extern void cr_originators_resume(void);
/* Something has changed that may let a better path work. */
extern void cr_originators_hurry(void);
extern void cr_originators_reinstall(bool zebra_restarted);
extern const char *cr_originator_resignal(const char *name);
extern const char *cr_originator_tunnel(const char *name, struct ext_tunnel *tunnel);
/* NULL while it has an LSP */
extern const char *cr_originator_why_down(const struct cr_originator *originator);
/* Why nothing can enter it, or NULL. It brings the history up to date. */
extern const char *cr_originator_report(struct cr_originator *originator);
extern void cr_originator_hooks_init(void);

/* leg.c */
/* Valid until the next call. With no TLVs, the path has too many hops. */
extern struct ext_msg cr_originator_request(const struct cr_originator *originator,
					    const struct ext_path *path);
extern uint64_t cr_request_digest(const struct ext_msg *request);
extern struct cr_leg *cr_leg_of(const struct cr_originator *originator, const struct cr_lsp *lsp);
/* The leg on the path's present hops, or NULL */
extern struct cr_leg *cr_leg_on(const struct cr_originator *originator,
				const struct ext_path *path);
/*
 * The place of its path among the originator's. It is past the last for NULL, or if that has
 * changed.
 */
extern unsigned int cr_leg_rank(const struct cr_originator *originator, const struct cr_leg *leg);
/* The path of the same name, as it is now, or NULL */
extern const struct ext_path *cr_leg_path(const struct cr_originator *originator,
					  const struct cr_leg *leg);
/* It takes the place of any other on that path, which it returns. */
extern struct cr_leg *cr_leg_add(struct cr_originator *originator, struct cr_lsp *lsp,
				 const struct ext_path *path);
/* It leaves the LSP alone. */
extern void cr_leg_free(struct cr_originator *originator, struct cr_leg *leg);
/* The one to send traffic by, or NULL */
extern struct cr_leg *cr_leg_best(const struct cr_originator *originator);
/* For LSP ping */
extern const char *cr_lsp_target(const struct cr_lsp *lsp, struct ext_oam_target *to);

#endif /* _LDP_EXT_CR_LDE_ORIGINATOR_H */
