// SPDX-License-Identifier: GPL-2.0-or-later
/* show mpls ldp extensions */

#include <zebra.h>

#include "ldpd/ext/core/parent/show.h"
#include "ldpd/ext/core/parent/table.h"

#include "ldpd/ext/core/parent/show_clippy.c"

static const struct ext_column neighbor_columns[] = {
	{ "Neighbor", "lsr-id" },
	{ "Feature", "feature" },
	{ "Status", "status" },
	{ "Stored", "stored" },
	{ "Limit", "limit" },
	{ "Refused", "refused" },
	{},
};

static const struct ext_column codepoint_columns[] = {
	{ "Code point", "name" },
	{ "Value", "value", EXT_HEX },
	{},
};

static const struct ext_table core_tables[] = {
	{ "neighbor", neighbor_columns },
	{ "code-point", codepoint_columns },
	{},
};

/* clang-format off */
DEFPY(show_extensions, show_extensions_cmd,
      "show mpls ldp extensions [json$json]",
      EXT_SHOW_STR
      "What each neighbor supports and has stored, and the code points\n"
      JSON_STR)
/* clang-format on */
{
	return ext_show(vty, NULL, core_tables, NULL, false, json);
}

void ext_show_init(void)
{
	install_element(VIEW_NODE, &show_extensions_cmd);
}
