// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Traffic classes (RFC 3270, E-LSPs): its operations in lde. The work is that of core/bpf/meters.h.
 */

#include <zebra.h>

#include "ldpd/ext/classes/common/feature.h"
#include "ldpd/ext/classes/lde/config.h"
#include "ldpd/ext/core/lde/config.h"
#include "ldpd/ext/core/lde/zapi.h"

static void configure(const struct lyd_node *node)
{
	struct ext_classes_msg config = classes_config_read(node);

	if (memcmp(&config, &classes_config, sizeof(classes_config)) != 0 && !ext_exiting())
		ext_zapi_send(&config);
	classes_config = config;
}

static void zebra_restarted(void)
{
	if (classes_config.on)
		ext_zapi_send(&classes_config);
}

static const struct ext_lde_plugin plugin = {
	.feature = &classes_feature,
	.configure = configure,
	.zebra_restarted = zebra_restarted,
	.state = classes_state,
};
EXT_LDE_PLUGIN(plugin);
