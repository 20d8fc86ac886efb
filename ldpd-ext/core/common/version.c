// SPDX-License-Identifier: GPL-2.0-or-later
/* The line in "show version". */

#include <zebra.h>

#include "lib/command.h"

#include "ldpd/ext/version.h"

static int show_version(struct vty *vty)
{
	vty_out(vty, "With the LDP extensions of ldpd-ext %s.\n", LDP_EXT_VERSION);
	return 0;
}

static void __attribute__((constructor)) register_version(void)
{
	hook_register(cmd_show_version, show_version);
}
