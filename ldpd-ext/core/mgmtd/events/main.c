// SPDX-License-Identifier: GPL-2.0-or-later
/* The start of the extensions in mgmtd. */

#include <zebra.h>

#include "lib/northbound.h"
#include "mgmtd/mgmt.h"

#include "ldpd/ext/ldp_ext.h"
#include "ldpd/ext/core/mgmtd/journal.h"
#include "ldpd/ext/core/mgmtd/mend.h"
#include "ldpd/ext/core/mgmtd/rules.h"

const struct ext_mgmtd_plugin *ext_mgmtd_plugins[EXT_MAX_FEATURES + 1];

const struct frr_yang_module_info frr_ldp_ext_cli_info = {
	.name = "frr-ldp-ext",
	.ignore_cfg_cbs = true,
	.nodes = { { .xpath = NULL } },
};

void ldp_ext_cli_init(void)
{
	ext_cli_install_blocks();
	ext_cli_install_general();
	ext_cli_install_paths();
	ext_cli_install_services();
	EXT_CALL(install_commands);
	ext_rules_init();
	ext_restart_init();
	ext_lines_init();
	hook_register(vty_file_commit, ext_mend);
}
