// SPDX-License-Identifier: GPL-2.0-or-later
/* Gives a list of state a page at a time, since mgmtd builds each answer whole. */

#include <zebra.h>

#include "lib/mgmt_be_client.h"
#include "lib/northbound.h"

#include "ldpd/ext/compat.h"
#include "ldpd/ext/core/parent/query.h"
#include "ldpd/ext/core/parent/yang_page.h"

#define NAME "get-state-page"

static void fetched(void *rpc, struct ext_state_reply *reply)
{
	struct lyd_node *output = NULL;

	if (!reply) {
		mgmt_be_rpc_finish(rpc, NULL, EXT_NO_ANSWER);
		return;
	}
	lyd_new_path(NULL, ly_native_ctx, "/frr-ldp-ext:" NAME, NULL, LYD_NEW_VAL_OUTPUT, &output);
	for (char *row = reply->text, *end; (end = strchr(row, '\n')); row = end + 1) {
		*end = '\0';
		lyd_new_term(output, NULL, "row", row, LYD_NEW_VAL_OUTPUT, NULL);
	}
	if (reply->next.len)
		yang_new_term_bin(output, NULL, "next", reply->next.key, reply->next.len,
				  LYD_NEW_VAL_OUTPUT, NULL);
	mgmt_be_rpc_finish(rpc, output, NULL);
	ext_query_free(reply);
}

static const char *ask(const struct lyd_node *input)
{
	const char *section = yang_dnode_get_string(input, "container");
	const char *list = yang_dnode_get_string(input, "list");
	const struct lyd_node *place = yang_dnode_get(input, "from");
	const struct lysc_node *node = lys_find_path(ly_native_ctx, NULL, EXT_XPATH "/state", 0);
	const struct ext_feature *owner = NULL;
	const struct lyd_value_binary *bytes;
	struct ext_cursor from = {};

	node = lys_find_child(node, node->module, section, 0, LYS_CONTAINER, 0);
	if (!node || !lys_find_child(node, node->module, list, 0, LYS_LIST, 0))
		return "The state has no such list";
	if (!mgmt_be_rpc_can_defer())
		return "This RPC must come through mgmtd";
	ext_feature_each (feature)
		if (strmatch(feature->name, section))
			owner = feature;
	if (place) {
		LYD_VALUE_GET(&((const struct lyd_node_term *)place)->value, bytes);
		from.len = MIN(bytes->size, sizeof(from.key));
		memcpy(from.key, bytes->data, from.len);
	}
	ext_query(owner, list, NULL, &from, yang_dnode_get_uint16(input, "rows"), fetched,
		  mgmt_be_rpc_defer());
	return NULL;
}

int ext_yang_page_rpc(struct nb_cb_rpc_args *args)
{
	const char *refusal;

	if (!strmatch(LYD_NAME(args->input), NAME))
		return NB_ERR_NOT_FOUND;
	refusal = ask(args->input);
	strlcpy(args->errmsg, refusal ? refusal : "", args->errmsg_len);
	return refusal ? NB_ERR : NB_OK;
}
