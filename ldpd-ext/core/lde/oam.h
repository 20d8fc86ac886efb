// SPDX-License-Identifier: GPL-2.0-or-later
/* What each feature tells LSP ping of its LSPs, so that neither knows the other. */

#ifndef _LDP_EXT_CORE_LDE_OAM_H
#define _LDP_EXT_CORE_LDE_OAM_H

#include "lib/json.h"

#include "ldpd/ext/core/codec/oam.h"
#include "ldpd/ext/core/lde/fib.h"

#define EXT_OAM_MAX_FECS (MPLS_MAX_LABELS + 2)
#define EXT_OAM_MAX_PES	 16

/* What follows a pseudowire's label: RFC 5085, 5.1 */
struct ext_oam_channel {
	bool control_word, flow_label, router_alert;
};

/* An LSP that starts here. It comes cleared. */
struct ext_oam_target {
	struct ext_nexthops set;
	/* Outermost first. The last is that of the bottom label. */
	unsigned int fec_count;
	struct ext_oam_fec fecs[EXT_OAM_MAX_FECS];
	/* For a generic FEC, by nexthop: where that way ends */
	struct ext_prefix ends[MULTIPATH_NUM];

	/*
	 * If it is not 0, the egress would pass a probe on, so its TTL must end there. That is
	 * at least so many hops away.
	 */
	uint8_t least_hops;
	/* Beyond the egress is a customer, whom a probe must never reach. */
	bool leads_outside;

	struct ext_oam_channel channel;
	/* A pseudowire's PEs, from this one on, as far as they are known */
	struct ext_prefix pes[EXT_OAM_MAX_PES];
};

/* This router's part of a FEC's LSP. It comes cleared. */
struct ext_oam_binding {
	uint32_t label;
	bool egress;
	/* Where the control plane sends the label */
	struct ext_nexthops onward;
};

/* The pseudowire that one of this router's labels belongs to. It comes cleared. */
struct ext_oam_pseudowire {
	/* This router is a T-PE. */
	bool egress;
	/* Its other direction, which is empty if that has no control channel */
	struct ext_nexthops back;
	/* The TTL that reaches the end of that */
	uint8_t back_hops;
	struct ext_oam_channel channel;
};

/* Each part is optional. */
struct ext_oam_provider {
	/* The keyword of "ping mpls". The function returns NULL, or why there is no such LSP. */
	const char *keyword;
	const char *(*target)(const char *name, const struct ext_prefix *via,
			      struct ext_oam_target *target);

	/* Where the FEC has several labels, it is to prefer this one. False if it has none. */
	enum ext_oam_kind kind;
	bool (*binding)(const struct ext_oam_fec *fec, uint32_t label,
			struct ext_oam_binding *binding);

	/* False unless the label is that of one of its pseudowires. */
	bool (*pseudowire)(uint32_t label, struct ext_oam_pseudowire *pseudowire);

	struct ext_oam_provider *next;
};

extern struct ext_oam_provider *ext_oam_providers;

#define EXT_OAM_PROVIDER(variable, ...)                                                            \
	static struct ext_oam_provider variable = { __VA_ARGS__ };                                 \
	static void __attribute__((constructor)) register_##variable(void)                         \
	{                                                                                          \
		(variable).next = ext_oam_providers;                                               \
		ext_oam_providers = &(variable);                                                   \
	}                                                                                          \
	MACRO_REQUIRE_SEMICOLON()

extern const char *ext_oam_target(const char *keyword, const char *name,
				  const struct ext_prefix *via, struct ext_oam_target *target);
extern bool ext_oam_binding(const struct ext_oam_fec *fec, uint32_t label,
			    struct ext_oam_binding *binding);
/* This searches every pseudowire. */
extern bool ext_oam_pseudowire(uint32_t label, struct ext_oam_pseudowire *pseudowire);

enum ext_verdict {
	EXT_WATCH_UNTESTED,
	EXT_WATCH_SOUND,
	/* Its egress has never answered, and so nothing is known of it. */
	EXT_WATCH_UNANSWERED,
	EXT_WATCH_BROKEN,
};

/* A path that LSP ping keeps probing. Set the first two, and clear the rest. */
struct ext_watch {
	/*
	 * Fills in the target and the egress. Returns NULL, or why there is nothing to probe now.
	 */
	const char *(*target)(struct ext_watch *watch, struct ext_oam_target *target);
	/* The verdict or its reason has changed. */
	void (*changed)(struct ext_watch *watch);
	uint32_t interval_ms;
	struct ext_prefix egress;

	/* LSP ping's */
	enum ext_verdict verdict;
	char why[288];
	struct ext_prefix culprit;
	uint32_t sent, lost, failures;
	struct monitor *monitor;
};

/* With 0, the probes stop and the verdict goes, with no call of changed(). */
extern void ext_watch_set(struct ext_watch *watch, uint32_t interval_ms);
DECLARE_HOOK(ext_watch_altered, (struct ext_watch *watch), (watch));
extern void ext_watch_state(const struct ext_watch *watch, json_object *item);

/* Whether this router answers echo requests, which pseudowires signal */
extern bool ext_oam_answers;
DECLARE_HOOK(ext_oam_changed, (), ());
extern void ext_oam_set_answers(bool answers);

#endif /* _LDP_EXT_CORE_LDE_OAM_H */
