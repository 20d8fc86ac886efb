// SPDX-License-Identifier: GPL-2.0-or-later
/* A recovery has advanced, so the services and the features go on with what they held back. */

#include <zebra.h>

#include "ldpd/ext/core/lde/allot.h"
#include "ldpd/ext/core/lde/events/events.h"
#include "ldpd/ext/core/lde/fib.h"
#include "ldpd/ext/core/lde/lib.h"
#include "ldpd/ext/core/lde/port.h"
#include "ldpd/ext/core/lde/recovery.h"

static int advanced(void)
{
	if (ext_recovery == EXT_LISTENING)
		return 0;
	ext_fib_release();
	ext_ports_configure();
	ext_plugin_each (plugin)
		if (plugin->lib)
			ext_lib_filters_changed(plugin->lib);
	EXT_CALL_ENABLED(recovery_advanced);
	ext_peer_events_release();
	if (ext_recovery == EXT_RECOVERED)
		ext_allot_recovered();
	return 0;
}

void ext_recovery_events_init(void)
{
	hook_register(ext_recovery_advanced, advanced);
}
