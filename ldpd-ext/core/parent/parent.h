// SPDX-License-Identifier: GPL-2.0-or-later
/* The parent: ldpd's way to zebra, mgmtd and vtysh. It keeps no LDP state of its own. */

#ifndef _LDP_EXT_CORE_PARENT_PARENT_H
#define _LDP_EXT_CORE_PARENT_PARENT_H

#include "lib/zclient.h"
#include "ldpd/ldpd.h"

#include "ldpd/ext/core/common/json.h"
#include "ldpd/ext/core/common/messages.h"

#ifdef EXT_PROCESS
#error "This file has the header of another process already"
#endif
#define EXT_PROCESS "parent"

struct ext_metric_list;
struct nb_cb_rpc_args;

/* Every operation is optional. */
struct ext_parent_plugin {
	const struct ext_feature *feature;
	/* Its show and clear commands */
	void (*install_commands)(void);
	/* Whether this node of the configuration sets labels aside, and which */
	bool (*reserves)(const struct lyd_node *node, uint32_t *low, uint32_t *high);
	/*
	 * What its part in lde has sent as EXT_IPC_TO_PLUGIN. The second gets the zebra client
	 * too.
	 */
	void (*from_lde)(const void *data);
	void (*receive)(struct zclient *zclient, const void *data);
	/* The RPC whose "name" leaf is given to its action() in lde */
	const char *rpc;
	/* For any other RPC. Returns NB_ERR_NOT_FOUND if that is not its own. */
	int (*answer_rpc)(struct nb_cb_rpc_args *args);
	/* What "show mpls ldp metrics" takes from its state */
	const struct ext_metric_list *metrics;
	void (*fini)(void);
};

#define EXT_PLUGINS ext_parent_plugins
extern const struct ext_parent_plugin *EXT_PLUGINS[EXT_MAX_FEATURES + 1];

#define EXT_PARENT_PLUGIN(plugin) EXT_REGISTER(EXT_PLUGINS, plugin)

#endif /* _LDP_EXT_CORE_PARENT_PARENT_H */
