// SPDX-License-Identifier: GPL-2.0-or-later
/* Keeps a new mgmtd in agreement with an ldpd that has outlived the old one. */

#include <zebra.h>

#include "lib/libfrr.h"
#include "mgmtd/mgmt.h"
#include "mgmtd/mgmt_be_adapter.h"

#include "ldpd/ext/core/common/handover.h"
#include "ldpd/ext/core/mgmtd/mgmtd.h"

static struct lyd_node *empty_root;

static void adopt(int fd)
{
	struct lyd_node *tree = NULL;

	if (lyd_parse_data_fd(ly_native_ctx, fd, LYD_JSON, LYD_PARSE_STRICT,
			      LYD_VALIDATE_NO_STATE | LYD_VALIDATE_PRESENT, &tree)) {
		zlog_err(
			"The configuration of the running ldpd cannot be read, so ldpd will lose it");
		return;
	}
	lyd_merge_siblings(&running_config->dnode, tree, LYD_MERGE_WITH_FLAGS);
	lyd_merge_siblings(&vty_mgmt_candidate_config->dnode, tree, LYD_MERGE_WITH_FLAGS);
	lyd_free_all(tree);
	zlog_notice("Taking over ldp-extensions from the running ldpd");
}

/* What has been removed while the two were apart must go. ldpd acts only on the difference. */
static int replace_all(const struct mgmt_be_client_adapter *adapter, struct nb_config_cbs *changes)
{
	int fd = strmatch(adapter->name, "ldpd") ? ext_handover_open(frr_runstatedir) : -1;
	uint32_t seq = 0;

	if (fd < 0)
		return 0;
	close(fd);
	if (empty_root ||
	    lyd_new_path(NULL, ly_native_ctx, EXT_ROOT_XPATH, NULL, 0, &empty_root) == LY_SUCCESS)
		nb_config_diff_add_change(changes, NB_CB_DESTROY, &seq, empty_root);
	return 0;
}

static int fini(void)
{
	lyd_free_all(empty_root);
	return 0;
}

void ext_restart_init(void)
{
	/* The check for vtysh has no datastores. */
	int fd = vty_mgmt_candidate_config ? ext_handover_open(frr_runstatedir) : -1;

	hook_register(mgmt_be_initial_config, replace_all);
	hook_register(frr_early_fini, fini);
	if (fd < 0)
		return;
	adopt(fd);
	close(fd);
}
