// SPDX-License-Identifier: GPL-2.0-or-later
/* LSP ping: what all of ldpd's processes know of it. */

#ifndef _LDP_EXT_PING_COMMON_FEATURE_H
#define _LDP_EXT_PING_COMMON_FEATURE_H

#include "ldpd/ext/core/common/feature.h"

extern struct ext_feature ping_feature;

DECLARE_MTYPE(LSP_PING);

#endif /* _LDP_EXT_PING_COMMON_FEATURE_H */
