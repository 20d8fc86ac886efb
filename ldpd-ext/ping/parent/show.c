// SPDX-License-Identifier: GPL-2.0-or-later
/* show mpls ldp lsp-ping */

#include <zebra.h>

#include "ldpd/ext/core/parent/show.h"
#include "ldpd/ext/core/parent/table.h"
#include "ldpd/ext/ping/parent/ping.h"

#include "ldpd/ext/ping/parent/show_clippy.c"

static const struct ext_column counters[] = {
	{ "Answering", "answering" },
	{ "Why not", "reason" },
	{ "Requests answered", "answered" },
	{ "Of those, malformed", "malformed" },
	{ "Refused for their sender", "refused" },
	{ "Over the rate limit", "over-limit" },
	{ "Passed along a pseudowire", "relayed" },
	{ "ICMP errors sent", "icmp-sent" },
	{},
};

static const struct ext_table tables[] = {
	{ "", counters },
	{},
};

/* clang-format off */
DEFPY(show_lsp_ping, show_lsp_ping_cmd,
      "show mpls ldp lsp-ping [json$json]",
      EXT_SHOW_STR
      "The MPLS echo requests that this router has heard\n"
      JSON_STR)
/* clang-format on */
{
	return ext_show(vty, &ping_feature, tables, NULL, false, json);
}

void ping_install_show_commands(void)
{
	install_element(VIEW_NODE, &show_lsp_ping_cmd);
}
