// SPDX-License-Identifier: GPL-2.0-or-later
/* Traffic classes: the configuration. */

#ifndef _LDP_EXT_CLASSES_LDE_CONFIG_H
#define _LDP_EXT_CLASSES_LDE_CONFIG_H

#include "ldpd/ext/core/common/meter.h"
#include "ldpd/ext/core/lde/state.h"

extern struct ext_classes_msg classes_config;
/* state.c */
extern const struct ext_state_list classes_state[];

extern struct ext_classes_msg classes_config_read(const struct lyd_node *node);

#endif /* _LDP_EXT_CLASSES_LDE_CONFIG_H */
