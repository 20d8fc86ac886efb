// SPDX-License-Identifier: GPL-2.0-or-later
/* Traffic classes: its CLI node. */

#ifndef _LDP_EXT_CLASSES_COMMON_BLOCK_H
#define _LDP_EXT_CLASSES_COMMON_BLOCK_H

#define CLASSES_NODE LDP_EXT_13_NODE

#endif /* _LDP_EXT_CLASSES_COMMON_BLOCK_H */
