// SPDX-License-Identifier: GPL-2.0-or-later
/* CR-LDP: the messages that it decodes. */

#include <zebra.h>

#include "ldpd/ext/core/ldpe/ldpe.h"
#include "ldpd/ext/cr/codec/codec.h"
#include "ldpd/ext/cr/common/feature.h"

static const struct ext_ldpe_plugin plugin = {
	.feature = &cr_feature,
	.claims = cr_claims,
	.decode = cr_decode,
};
EXT_LDPE_PLUGIN(plugin);
