// SPDX-License-Identifier: GPL-2.0-or-later
/* Digests, which tell whether something has changed without a copy of it. */

#ifndef _LDP_EXT_CORE_COMMON_DIGEST_H
#define _LDP_EXT_CORE_COMMON_DIGEST_H

#define EXT_DIGEST_START 0xcbf29ce484222325ULL

/* Adds bytes to a digest, which is never 0. */
extern uint64_t ext_digest(uint64_t digest, const void *data, size_t len);

#endif /* _LDP_EXT_CORE_COMMON_DIGEST_H */
