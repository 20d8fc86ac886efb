// SPDX-License-Identifier: GPL-2.0-or-later
/* Traffic classes: what all of ldpd's processes know of it. */

#ifndef _LDP_EXT_CLASSES_COMMON_FEATURE_H
#define _LDP_EXT_CLASSES_COMMON_FEATURE_H

#include "ldpd/ext/core/common/feature.h"

extern struct ext_feature classes_feature;

#endif /* _LDP_EXT_CLASSES_COMMON_FEATURE_H */
