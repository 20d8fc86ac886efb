// SPDX-License-Identifier: GPL-2.0-or-later
/* What lib/darr lacks. */

#ifndef _LDP_EXT_CORE_COMMON_ARRAY_H
#define _LDP_EXT_CORE_COMMON_ARRAY_H

#include "lib/darr.h"

/* An empty one gives NULL. */
#define ext_darr_copy(from, mtype)                                                                 \
	({                                                                                         \
		typeof(from) copy_ = NULL;                                                         \
		size_t count_ = darr_len(from);                                                    \
		if (count_)                                                                        \
			memcpy(darr_append_n_mt(copy_, count_, mtype), from,                       \
			       count_ * sizeof(*copy_));                                           \
		copy_;                                                                             \
	})

#endif /* _LDP_EXT_CORE_COMMON_ARRAY_H */
