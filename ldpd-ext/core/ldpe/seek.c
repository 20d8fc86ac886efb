// SPDX-License-Identifier: GPL-2.0-or-later
/* Discovery of the routers that lde wants a session with. */

#include <zebra.h>

#include "ldpd/ext/core/ldpe/seek.h"

static void seek(const struct ext_ipc *ipc)
{
	struct ext_seek request = *(const struct ext_seek *)ipc->data;
	union ldpd_addr address;
	struct tnbr *tnbr;

	memcpy(&address, request.address.addr, sizeof(address));
	tnbr = tnbr_find(leconf, request.address.family, &address);
	if (!request.wanted && tnbr) {
		UNSET_FLAG(tnbr->flags, F_TNBR_SOUGHT);
		tnbr_check(leconf, tnbr);
	}
	if (!request.wanted)
		return;

	if (!tnbr) {
		tnbr = tnbr_new(request.address.family, &address);
		RB_INSERT(tnbr_head, &leconf->tnbr_tree, tnbr);
	}
	if (!CHECK_FLAG(tnbr->flags, F_TNBR_SOUGHT)) {
		SET_FLAG(tnbr->flags, F_TNBR_SOUGHT);
		if (tnbr->state == TNBR_STA_ACTIVE)
			send_hello(HELLO_TARGETED, NULL, tnbr);
		tnbr_update(tnbr);
	}

	request.sending = tnbr->state == TNBR_STA_ACTIVE;
	request.answered = tnbr->adj;
	ext_ipc_send(PROC_LDE_ENGINE, EXT_IPC_SOUGHT, &request, sizeof(request));
}

/* With an ifindex of 0, any link will do. */
static void find_link(struct nbr *nbr, struct ext_hello *hello)
{
	struct adj *adj;

	RB_FOREACH (adj, nbr_adj_head, &nbr->adj_tree) {
		if (adj->source.type != HELLO_LINK || adj->source.link.ia->af != nbr->af ||
		    (hello->ifindex && adj->source.link.ia->iface->ifindex != hello->ifindex))
			continue;
		hello->ifindex = adj->source.link.ia->iface->ifindex;
		ext_prefix_set_host(&hello->transport, nbr->af, &nbr->raddr);
		ext_prefix_set_host(&hello->gateway, nbr->af, &adj->source.link.src_addr);
	}
}

static void listen_for(const struct ext_ipc *ipc)
{
	struct ext_hello hello = *(const struct ext_hello *)ipc->data;
	struct nbr *nbr = nbr_find_ldpid(hello.id.s_addr);

	if (nbr)
		find_link(nbr, &hello);
	ext_ipc_send(PROC_LDE_ENGINE, EXT_IPC_HEARD, &hello, sizeof(hello));
}

static int adjacencies_changed(struct nbr *nbr)
{
	struct ext_hello hello = { nbr->id };

	find_link(nbr, &hello);
	ext_ipc_send(PROC_LDE_ENGINE, EXT_IPC_ON_LINK, &hello, sizeof(hello));
	return 0;
}

void ext_seek_init(void)
{
	hook_register(ldpe_adjacencies_changed, adjacencies_changed);
	ext_ipc_listen(EXT_IPC_LISTEN, listen_for);
	ext_ipc_listen(EXT_IPC_SEEK, seek);
}
