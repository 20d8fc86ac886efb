// SPDX-License-Identifier: GPL-2.0-or-later
/* 64-bit FNV-1a. */

#include <zebra.h>

#include "ldpd/ext/core/common/digest.h"

uint64_t ext_digest(uint64_t hash, const void *data, size_t len)
{
	for (const uint8_t *byte = data; len--; byte++)
		hash = (hash ^ *byte) * 0x100000001b3;
	return hash ? hash : 1;
}
