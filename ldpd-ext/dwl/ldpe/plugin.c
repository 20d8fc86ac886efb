// SPDX-License-Identifier: GPL-2.0-or-later
/* Domain Wide Labels: the messages that it decodes. */

#include <zebra.h>

#include "ldpd/ext/core/ldpe/ldpe.h"
#include "ldpd/ext/dwl/codec/codec.h"
#include "ldpd/ext/dwl/common/feature.h"

static const struct ext_ldpe_plugin plugin = {
	.feature = &dwl_feature,
	.claims = dwl_claims,
	.decode = dwl_decode,
	.rewrite = dwl_hosts_to_prefixes,
};
EXT_LDPE_PLUGIN(plugin);
