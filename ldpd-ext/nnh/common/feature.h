// SPDX-License-Identifier: GPL-2.0-or-later
/* Next-nexthop labels: what all of ldpd's processes know of it. */

#ifndef _LDP_EXT_NNH_COMMON_FEATURE_H
#define _LDP_EXT_NNH_COMMON_FEATURE_H

#include "ldpd/ext/core/common/feature.h"

extern struct ext_feature nnh_feature;

#endif /* _LDP_EXT_NNH_COMMON_FEATURE_H */
