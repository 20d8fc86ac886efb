// SPDX-License-Identifier: GPL-2.0-or-later
/* Traffic classes: reads the configuration. */

#include <zebra.h>

#include "ldpd/ext/classes/lde/config.h"
#include "ldpd/ext/core/lde/tree.h"

struct ext_classes_msg classes_config = { EXT_ZAPI_CLASSES };

struct ext_classes_msg classes_config_read(const struct lyd_node *node)
{
	struct ext_classes_msg config = { EXT_ZAPI_CLASSES, node != NULL };

	for (size_t dscp = 0; node && dscp < EXT_DSCPS; dscp++)
		config.classes[dscp] = dscp >> 3;
	ext_config_each (entry, node, "dscp")
		config.classes[ext_config_number(entry, "value", 0)] =
			ext_config_number(entry, "class", 0);
	return config;
}
