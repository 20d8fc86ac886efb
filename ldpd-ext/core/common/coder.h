// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The encoding of a message to or from zebra. One function lists a message's members, and serves
 * for both writing and reading. Numbers are in network order, and arrays and texts have a count.
 */

#ifndef _LDP_EXT_CORE_COMMON_CODER_H
#define _LDP_EXT_CORE_COMMON_CODER_H

#include "lib/stream.h"

#include "ldpd/ext/core/common/nexthop.h"

struct ext_coder {
	struct stream *stream;
	bool reading;
	/* What was being read has ended early, or has a value that its member cannot hold. */
	bool failed;
};

/* An integer or an enumeration, which takes so many bytes on the wire */
#define ext_code(coder, member, bytes) ext_code_number(coder, &(member), sizeof(member), bytes)
extern void ext_code_number(struct ext_coder *coder, void *member, size_t size, size_t bytes);

/* Gives the count, or 0 if the array does not have so many elements. */
#define ext_code_count(coder, count, array)                                                        \
	(ext_code(coder, count, 2), ext_code_within(coder, count, array_size(array)))
extern size_t ext_code_within(struct ext_coder *coder, size_t value, size_t most);

extern void ext_code_flag(struct ext_coder *coder, bool *flag);
extern void ext_code_bytes(struct ext_coder *coder, void *bytes, size_t len);
extern void ext_code_text(struct ext_coder *coder, char *text, size_t size);
extern void ext_code_prefix(struct ext_coder *coder, struct ext_prefix *prefix);
extern void ext_code_nexthop(struct ext_coder *coder, struct ext_nexthop *nexthop);

#endif /* _LDP_EXT_CORE_COMMON_CODER_H */
