// SPDX-License-Identifier: GPL-2.0-or-later
/* Sessions with routers that are in no configuration, and our own address for them. */

#include <zebra.h>

#include "ldpd/ext/core/lde/discovery.h"

DEFINE_HOOK(ext_sought, (const struct ext_seek *seen), (seen));
DEFINE_HOOK(ext_heard, (const struct ext_hello *hello), (hello));

void ext_seek(const struct ext_prefix *address, bool wanted)
{
	struct ext_seek request = { .address = *address, .wanted = wanted };

	ext_ipc_send(PROC_LDP_ENGINE, EXT_IPC_SEEK, &request, sizeof(request));
}

unsigned int ext_seek_interval(int family)
{
	uint16_t own = ldp_af_conf_get(ldeconf, family)->thello_interval;

	return MAX(own ? own : ldeconf->thello_interval, 1);
}

static bool has_transport(int family)
{
	const struct ldpd_af_conf *conf = ldp_af_conf_get(ldeconf, family);

	return CHECK_FLAG(conf->flags, F_LDPD_AF_ENABLED) &&
	       ldp_addrisset(family, &conf->trans_addr);
}

struct ext_prefix ext_transport_address(void)
{
	bool ipv4 = has_transport(AF_INET), ipv6 = has_transport(AF_INET6);
	struct ext_prefix address = {};

	if (ipv4 && (!ipv6 || ldeconf->trans_pref == DUAL_STACK_LDPOV4))
		ext_prefix_set_host(&address, AF_INET, &ldeconf->ipv4.trans_addr);
	else if (ipv6)
		ext_prefix_set_host(&address, AF_INET6, &ldeconf->ipv6.trans_addr);
	return address;
}

static void answer_from_ldpe(const struct ext_ipc *ipc)
{
	hook_call(ext_sought, ipc->data);
}

void ext_listen_for(struct in_addr id, ifindex_t ifindex)
{
	struct ext_hello question = { id, ifindex };

	ext_ipc_send(PROC_LDP_ENGINE, EXT_IPC_LISTEN, &question, sizeof(question));
}

static void hello_from_ldpe(const struct ext_ipc *ipc)
{
	hook_call(ext_heard, ipc->data);
}

void ext_discovery_init(void)
{
	ext_ipc_listen(EXT_IPC_HEARD, hello_from_ldpe);
	ext_ipc_listen(EXT_IPC_SOUGHT, answer_from_ldpe);
}
