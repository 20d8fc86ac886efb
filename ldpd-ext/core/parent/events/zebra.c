// SPDX-License-Identifier: GPL-2.0-or-later
/* What zebra tells the parent. lde holds the state, and replays it to a new zebra. */

#include <zebra.h>

#include "lib/vrf.h"
#include "lib/zclient.h"

#include "ldpd/ext/core/parent/events/events.h"
#include "ldpd/ext/core/parent/interface.h"
#include "ldpd/ext/core/parent/labels.h"
#include "ldpd/ext/core/parent/rib.h"
#include "ldpd/ext/core/parent/zapi.h"

static struct zclient *session;
static bool fresh;

/* ldpd's own handlers, and a copy of them with ours added */
static zclient_handler *const *base_handlers;
static zclient_handler *handlers[ZEBRA_LDP_EXTENSION + 1];

/* zebra's first message on a session. It may repeat it. */
static void capabilities(struct zclient_capabilities *caps)
{
	if (!fresh)
		return;
	fresh = false;
	ext_ipc_send(PROC_LDE_ENGINE, EXT_IPC_ZEBRA_UP, &caps->mpls_enabled,
		     sizeof(caps->mpls_enabled));
	ext_rib_relay_session_up(session);
}

static void plugin_from_lde(const struct ext_ipc *ipc)
{
	ext_plugin_each (plugin) {
		if (plugin->feature == ipc->feature && plugin->from_lde)
			plugin->from_lde(ipc->data);
		else if (plugin->feature == ipc->feature)
			plugin->receive(session, ipc->data);
	}
}

static int on_extension(ZAPI_CALLBACK_ARGS)
{
	union ext_zapi_message message;

	if (!ext_zapi_decode(zclient->ibuf, &message, "zebra"))
		return 0;
	if (message.type == EXT_ZAPI_LABEL_OWNER)
		ext_labels_answered(&message);
	else
		ext_ipc_send(PROC_LDE_ENGINE, EXT_IPC_FROM_ZEBRA, &message,
			     ext_zapi_size(&message));
	return 0;
}

static int on_address(ZAPI_CALLBACK_ARGS)
{
	ifindex_t ifindex = (ifindex_t)stream_getl_from(zclient->ibuf, ZEBRA_HEADER_SIZE);
	int result = base_handlers[cmd](cmd, zclient, length, vrf_id);

	ext_interface_report(if_lookup_by_index(ifindex, vrf_id));
	return result;
}

static int on_link_params(ZAPI_CALLBACK_ARGS)
{
	ext_interface_report(zebra_interface_link_params_read(zclient->ibuf, vrf_id, NULL));
	return 0;
}

static void add_handlers(struct zclient *zclient)
{
	base_handlers = zclient->handlers;
	ext_zapi_extend(zclient, handlers, on_extension);
	handlers[ZEBRA_INTERFACE_ADDRESS_ADD] = on_address;
	handlers[ZEBRA_INTERFACE_ADDRESS_DELETE] = on_address;
	handlers[ZEBRA_INTERFACE_LINK_PARAMS] = on_link_params;
}

static int interface_changed(struct interface *ifp)
{
	ext_interface_report(ifp);
	return 0;
}

static int interface_gone(struct interface *ifp)
{
	UNSET_FLAG(ifp->flags, IFF_UP);
	return interface_changed(ifp);
}

static int session_up(struct zclient *zclient)
{
	session = zclient;
	ext_zclient_set(zclient);
	fresh = true;
	if (!base_handlers)
		add_handlers(zclient);
	zclient->zebra_capabilities = capabilities;
	return 0;
}

void ext_zebra_init(void)
{
	ext_ipc_listen(EXT_IPC_TO_PLUGIN, plugin_from_lde);
	hook_register(if_real, interface_changed);
	hook_register(if_up, interface_changed);
	hook_register(if_down, interface_changed);
	hook_register(if_unreal, interface_gone);
	hook_register(ldp_zebra_session_up, session_up);
}
