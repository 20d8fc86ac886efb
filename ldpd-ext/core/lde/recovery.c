// SPDX-License-Identifier: GPL-2.0-or-later
/* The phase of a recovery. */

#include <zebra.h>

#include "ldpd/ext/core/lde/recovery.h"

DEFINE_HOOK(ext_recovery_unready, (), ());
DEFINE_HOOK(ext_recovery_busy, (), ());
DEFINE_HOOK(ext_recovery_advanced, (), ());

bool ext_recovery_follows_zebra;
enum ext_recovery ext_recovery = EXT_RECOVERED;

void ext_recovery_advance(enum ext_recovery phase)
{
	ext_recovery = phase;
	hook_call(ext_recovery_advanced);
}

bool ext_recovery_is_ready(void)
{
	return !hook_call(ext_recovery_unready);
}

bool ext_recovery_is_busy(void)
{
	return hook_call(ext_recovery_busy);
}
