// SPDX-License-Identifier: GPL-2.0-or-later
/* LSP ping: its name. */

#include <zebra.h>

#include "ldpd/ext/ping/common/feature.h"

DEFINE_MTYPE(LDP_EXT, LSP_PING, "LSP ping");

struct ext_feature ping_feature = {
	.name = "lsp-ping",
	.title = "LSP ping and traceroute",
	.takes_no_labels = true,
};
EXT_FEATURE(ping_feature);
