// SPDX-License-Identifier: GPL-2.0-or-later
/* Pseudowire routing: the messages that it decodes. */

#include <zebra.h>

#include "ldpd/ext/core/ldpe/ldpe.h"
#include "ldpd/ext/pw/codec/codec.h"
#include "ldpd/ext/pw/common/feature.h"

static const struct ext_ldpe_plugin plugin = {
	.feature = &pw_feature,
	.claims = pw_claims,
	.decode = pw_decode,
};
EXT_LDPE_PLUGIN(plugin);
