// SPDX-License-Identifier: GPL-2.0-or-later
/* show mpls ldp traffic-class */

#include <zebra.h>

#include "ldpd/ext/classes/parent/classes.h"
#include "ldpd/ext/core/parent/table.h"

#include "ldpd/ext/classes/parent/show_clippy.c"

static const struct ext_column classes[] = { { "Class", "class" }, { "DSCPs", "dscp" }, {} };

static const struct ext_column totals[] = {
	{ "Classifying", "classifying" },
	{ "Some packets are not classified", "not-metered" },
	{},
};

static const struct ext_table tables[] = { { "class", classes }, { "", totals }, {} };

/* clang-format off */
DEFPY(show_classes, show_classes_cmd,
      "show mpls ldp traffic-class [json$json]",
      EXT_SHOW_STR
      "The DSCPs of each class, and whether every interface keeps the classes\n"
      JSON_STR)
/* clang-format on */
{
	return ext_show(vty, &classes_feature, tables, NULL, false, json);
}

void classes_install_commands(void)
{
	install_element(VIEW_NODE, &show_classes_cmd);
}
