// SPDX-License-Identifier: GPL-2.0-or-later
/* The events that come to lde. They bring the services up to date, and then call the plugins. */

#ifndef _LDP_EXT_CORE_LDE_EVENTS_EVENTS_H
#define _LDP_EXT_CORE_LDE_EVENTS_EVENTS_H

#include "ldpd/ext/core/lde/config.h"
#include "ldpd/ext/core/lde/lde.h"

/* As EXT_CALL(), for the features that are on */
#define EXT_CALL_ENABLED(op, ...)                                                                  \
	({                                                                                         \
		ext_plugin_each (plugin_)                                                          \
			if (plugin_->op && ext_feature_enabled(plugin_->feature))                  \
				plugin_->op(__VA_ARGS__);                                          \
	})

extern void ext_commit_init(void);
extern void ext_commit_fini(void);
extern void ext_base_events_init(void);
extern void ext_label_events_init(void);
/* Whether there is a configuration of the extensions */
extern void ext_own_labels_follow(bool configured);
extern void ext_peer_events_init(void);
/* Delivers the messages that have waited for a recovery. */
extern void ext_peer_events_release(void);
extern void ext_recovery_events_init(void);
extern void ext_zebra_events_init(void);
extern void ext_queries_init(void);

#endif /* _LDP_EXT_CORE_LDE_EVENTS_EVENTS_H */
