// SPDX-License-Identifier: GPL-2.0-or-later
/* The start and the end of the extensions in ldpe. */

#include <zebra.h>

#include "ldpd/ext/ldp_ext.h"
#include "ldpd/ext/core/ldpe/events/events.h"
#include "ldpd/ext/core/ldpe/seek.h"
#include "ldpd/ext/core/ldpe/session.h"

const struct ext_ldpe_plugin *ext_ldpe_plugins[EXT_MAX_FEATURES + 1];

static void send_imsg(enum ldpd_process to, uint32_t peerid, pid_t tag, void *data, uint16_t len)
{
	ldpe_imsg_compose_lde(IMSG_EXTENSION, peerid, tag, data, len);
}

static int process_exit(void)
{
	ext_session_fini();
	ext_ipc_fini();
	ext_features_fini();
	return 0;
}

void ldp_ext_ldpe_init(void)
{
	hook_register(ldp_process_exit, process_exit);
	ext_features_init();
	ext_ipc_init(send_imsg);
	ext_session_init();
	ext_seek_init();
	ext_receive_init();
	EXT_CALL(init);
}
