// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * ldpd as a backend client of mgmtd. The model holds the constraints and lde
 * reads the configuration whole, so every node has the same callbacks.
 */

#include <zebra.h>

#include "lib/mgmt_be_client.h"
#include "lib/northbound.h"

#include "ldpd/ext/compat.h"
#include "ldpd/ext/ldp_ext.h"
#include "ldpd/ext/core/parent/events/events.h"
#include "ldpd/ext/core/parent/feed.h"
#include "ldpd/ext/core/parent/labels.h"
#include "ldpd/ext/core/parent/query.h"
#include "ldpd/ext/core/parent/yang_page.h"
#include "ldpd/ext/core/parent/yang_state.h"

static const char *const config_paths[] __attribute__((unused)) = { EXT_XPATH };
static const char *const oper_paths[]
	__attribute__((unused)) = { "/frr-backend:clients", EXT_XPATH };
static const char *const rpc_paths[] __attribute__((unused)) = { "/frr-ldp-ext" };
static bool has_mgmtd;

static void mgmtd_changed(struct mgmt_be_client *client, uintptr_t unused, bool connected)
{
	has_mgmtd = connected;
}

/* clang-format off */
static struct mgmt_be_client_cbs subscriptions = {
	.client_connect_notify = mgmtd_changed,
	EXT_BACKEND_PATHS(config, config_paths)
	EXT_BACKEND_PATHS(oper, oper_paths)
	EXT_BACKEND_PATHS(rpc, rpc_paths)
};
/* clang-format on */

static struct mgmt_be_client *backend;
static bool ever_configured;
static uint64_t checked_commit;

static int changed(enum nb_event event, const struct lyd_node *node)
{
	if (event == NB_EV_APPLY || event == NB_EV_ABORT)
		ext_labels_check_end();
	if (event == NB_EV_APPLY)
		ext_feed_changed(node);
	return NB_OK;
}

/* mgmtd has checked the model's constraints, and feed.c adds the defaults. */
static int skip_validation(struct nb_config *candidate)
{
	return 1;
}

/*
 * The first configuration is the saved one, from vtysh or from mgmtd. Refusing that
 * would lose all of it, so a label that has been taken shows in the state instead.
 */
static int validate(enum nb_event event, const struct lyd_node *node)
{
	uint32_t low, high;

	ext_plugin_each (plugin)
		if (event == NB_EV_PREPARE && ever_configured && plugin->reserves &&
		    plugin->reserves(node, &low, &high))
			ext_labels_check_add(low, high, node);
	ever_configured |= event == NB_EV_APPLY;
	return changed(event, node);
}

static int on_create(struct nb_cb_create_args *args)
{
	return validate(args->event, args->dnode);
}

static int on_modify(struct nb_cb_modify_args *args)
{
	return validate(args->event, args->dnode);
}

static void labels_checked(const char *refusal)
{
	mgmt_be_commit_verdict(backend, checked_commit, refusal);
}

static int commit_prepared(uint64_t txn_id)
{
	checked_commit = txn_id;
	return ext_labels_check(labels_checked);
}

static void acted(void *rpc, struct ext_state_reply *reply)
{
	mgmt_be_rpc_finish(rpc, NULL, !reply ? EXT_NO_ANSWER : reply->text[0] ? reply->text : NULL);
	ext_query_free(reply);
}

static int act(const struct ext_feature *feature, struct nb_cb_rpc_args *args)
{
	if (!mgmt_be_rpc_can_defer()) {
		strlcpy(args->errmsg, "This RPC must come through mgmtd", args->errmsg_len);
		return NB_ERR;
	}
	ext_query_action(feature, lyd_get_value(yang_dnode_get(args->input, "name")), acted,
			 mgmt_be_rpc_defer());
	return NB_OK;
}

static int on_rpc(struct nb_cb_rpc_args *args)
{
	int result = ext_yang_page_rpc(args);

	ext_plugin_each (plugin) {
		if (plugin->rpc && strmatch(plugin->rpc, LYD_NAME(args->input)))
			return act(plugin->feature, args);
		if (plugin->answer_rpc && result == NB_ERR_NOT_FOUND)
			result = plugin->answer_rpc(args);
	}
	return result;
}

/* "name<tab>JSON" */
static void notify_from_lde(const struct ext_ipc *ipc)
{
	const char *name = ipc->data, *text = strchr(name, '\t');
	json_object *leaves = json_tokener_parse(text);
	struct list *arguments = yang_data_list_new();
	char xpath[128], leaf[256];

	snprintf(xpath, sizeof(xpath), "/frr-ldp-ext:%.*s", (int)(text - name), name);
	json_object_object_foreach (leaves, key, value) {
		snprintf(leaf, sizeof(leaf), "%s/%s", xpath, key);
		listnode_add(arguments, yang_data_new(leaf, json_object_get_string(value)));
	}
	json_object_free(leaves);
	nb_notification_send(xpath, arguments);
}

static int on_destroy(struct nb_cb_destroy_args *args)
{
	return changed(args->event, args->dnode);
}

static int bind_callbacks(const struct lysc_node *schema, void *arg)
{
	struct nb_node *node = schema->priv;

	UNSET_FLAG(node->flags, F_NB_NODE_IGNORE_CFG_CBS);
	if (schema->nodetype == LYS_RPC) {
		node->cbs.rpc = on_rpc;
	} else if (CHECK_FLAG(schema->flags, LYS_CONFIG_W)) {
		node->cbs.create = on_create;
		node->cbs.modify = on_modify;
		node->cbs.destroy = on_destroy;
	} else if (CHECK_FLAG(schema->flags, LYS_CONFIG_R)) {
		ext_yang_state_bind(node);
	}
	return YANG_ITER_CONTINUE;
}

/* While mgmtd is away, the file's lines for the extensions have gone nowhere. */
static int file_loaded(void)
{
	if (has_mgmtd)
		ext_ipc_send(PROC_LDE_ENGINE, EXT_IPC_FILE_LOADED, NULL, 0);
	return 0;
}

void ext_northbound_init(void)
{
	hook_register(ldp_config_loaded, file_loaded);
	ext_ipc_listen(EXT_IPC_NOTIFY, notify_from_lde);
	yang_snodes_iterate(yang_module_find(frr_ldp_ext_info.name)->info, bind_callbacks, 0, NULL);
	ext_yang_state_init();
	hook_register(mgmt_be_commit_prepared, commit_prepared);
	hook_register(mgmt_be_skip_validation, skip_validation);
	ext_feed_init();

	mgmt_be_client_lib_vty_init();
	backend = mgmt_be_client_create("ldpd", &subscriptions, 0, master);
}

void ext_northbound_fini(void)
{
	mgmt_be_client_destroy(backend);
	ext_feed_fini();
}
