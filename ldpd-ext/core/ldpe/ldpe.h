// SPDX-License-Identifier: GPL-2.0-or-later
/* ldpe: the process with no privileges, which has the sessions and decodes what peers send. */

#ifndef _LDP_EXT_CORE_LDPE_LDPE_H
#define _LDP_EXT_CORE_LDPE_LDPE_H

#include "ldpd/ldpd.h"
#include "ldpd/ldpe.h"

#include "ldpd/ext/core/codec/codec.h"
#include "ldpd/ext/core/common/messages.h"

#ifdef EXT_PROCESS
#error "This file has the header of another process already"
#endif
#define EXT_PROCESS "ldpe"

/* Every function here is a pure codec. */
struct ext_ldpe_plugin {
	const struct ext_feature *feature;
	/* Optional, and no codec: for a feature that takes part in the sessions themselves */
	void (*init)(void);
	bool (*claims)(const struct ext_msg *msg, const struct ext_codepoints *cps);
	/* What it leaves in "out" goes to the feature's receive() in lde. */
	uint32_t (*decode)(const struct ext_msg *msg, const struct ext_codepoints *cps,
			   struct ext_decoded *out);
	/* Optional: may change, in place, a message that no feature claims and ldpd will read. */
	void (*rewrite)(const struct ext_msg *msg);
	/* Its Notifications are for it even while it is off. */
	bool always_notified;
	/* Optional: its marker is a TLV on mappings that are not its own, as in lde/observer.h. */
	uint32_t (*decode_annotation)(struct ext_bytes value, struct ext_decoded *out);
};

#define EXT_PLUGINS ext_ldpe_plugins
extern const struct ext_ldpe_plugin *EXT_PLUGINS[EXT_MAX_FEATURES + 1];

#define EXT_LDPE_PLUGIN(plugin) EXT_REGISTER(EXT_PLUGINS, plugin)

#endif /* _LDP_EXT_CORE_LDPE_LDPE_H */
