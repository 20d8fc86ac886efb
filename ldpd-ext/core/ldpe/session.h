// SPDX-License-Identifier: GPL-2.0-or-later
/* The extensions' part of a session. */

#ifndef _LDP_EXT_CORE_LDPE_SESSION_H
#define _LDP_EXT_CORE_LDPE_SESSION_H

#include "ldpd/ext/core/ldpe/ldpe.h"

#define MAX_CAPABILITIES 32

/* Kept as it came, since a code point may be changed to it later. */
struct capability {
	uint16_t type;
	uint32_t experiment_id;
};

struct ext_session {
	/* Each has a bit for each feature. */
	uint32_t offered;
	/* Ever on in this session: its Releases still come after it is turned off. */
	uint32_t known;
	/* lde holds an annotation of the last message. */
	uint32_t annotated;
	/* The peer has shown by other means that it is capable. */
	uint32_t implied;

	unsigned int count;
	struct capability capabilities[MAX_CAPABILITIES];
};

extern struct ext_wire_config *ext_wire_config;
/* The code points before their last change, and the features that any change has concerned */
extern struct ext_codepoints ext_previous_cps;
extern uint32_t ext_ever_renumbered;

/* Either end has changed what it offers. The session may be closed. */
DECLARE_HOOK(ext_session_changed, (struct nbr *nbr), (nbr));

extern struct ext_session *ext_session_get(struct nbr *nbr);
/* Each gives a bit for each feature: those that are on for the peer, and those that it has. */
extern uint32_t ext_session_features(const struct nbr *nbr);
extern uint32_t ext_session_announced(const struct ext_session *session);

extern void ext_session_init(void);
extern void ext_session_fini(void);

#endif /* _LDP_EXT_CORE_LDPE_SESSION_H */
