// SPDX-License-Identifier: GPL-2.0-or-later
/* Pseudowire routing: the messages that it decodes. */

#include <zebra.h>

#include "ldpd/ext/core/ldpe/ldpe.h"
#include "ldpd/ext/pw/codec/mac.h"
#include "ldpd/ext/pw/common/feature.h"

static bool claims(const struct ext_msg *msg, const struct ext_codepoints *cps)
{
	return pw_mac_claims(msg) || pw_claims(msg, cps);
}

static uint32_t decode(const struct ext_msg *msg, const struct ext_codepoints *cps,
		       struct ext_decoded *out)
{
	struct pw_mac_withdraw withdraw;
	uint32_t error;

	if (!pw_mac_claims(msg))
		return pw_decode(msg, cps, out);
	error = pw_mac_parse(msg, &withdraw, out);
	return error ? error : ext_msg_pack(msg, out);
}

static const struct ext_ldpe_plugin plugin = {
	.feature = &pw_feature,
	.claims = claims,
	.decode = decode,
};
EXT_LDPE_PLUGIN(plugin);
