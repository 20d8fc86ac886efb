// SPDX-License-Identifier: GPL-2.0-or-later
/* Next-nexthop labels: the messages that it decodes. */

#include <zebra.h>

#include "ldpd/ext/core/ldpe/ldpe.h"
#include "ldpd/ext/nnh/codec/codec.h"
#include "ldpd/ext/nnh/common/feature.h"

static const struct ext_ldpe_plugin plugin = {
	.feature = &nnh_feature,
	.claims = nnh_claims,
	.decode = nnh_decode,
	.always_notified = true,
	.decode_annotation = nnh_decode_tuples,
};
EXT_LDPE_PLUGIN(plugin);
