// SPDX-License-Identifier: GPL-2.0-or-later
/* Asks bfdd for the resources' sessions. zebra reads their state as it passes it on. */

#include <zebra.h>

#include "lib/bfd.h"

#include "ldpd/ext/protect/common/messages.h"
#include "ldpd/ext/protect/parent/protect.h"

DEFINE_MTYPE_STATIC(LDP_EXT, BFD_SESSION, "BFD session");

PREDECL_DLIST(sessions);

struct session {
	struct sessions_item item;
	uint32_t resource;
	struct bfd_session_params *bfd;
};

DECLARE_DLIST(sessions, struct session, item);

static struct sessions_head sessions = INIT_DLIST(sessions);

static void session_free(struct session *session)
{
	sessions_del(&sessions, session);
	bfd_sess_free(&session->bfd);
	XFREE(MTYPE_BFD_SESSION, session);
}

static int process_exit(void)
{
	bfd_protocol_integration_set_shutdown(true);
	while (sessions_count(&sessions))
		session_free(sessions_first(&sessions));
	return 0;
}

static void ignore(struct bfd_session_params *bfd, const struct bfd_session_status *status,
		   void *arg)
{
}

static struct session *session_get(uint32_t resource)
{
	struct session *session;

	frr_each (sessions, &sessions, session)
		if (session->resource == resource)
			return session;

	session = XCALLOC(MTYPE_BFD_SESSION, sizeof(*session));
	session->resource = resource;
	session->bfd = bfd_sess_new(ignore, NULL);
	sessions_add_tail(&sessions, session);
	return session;
}

void protect_bfd_receive(struct zclient *zclient, const void *data)
{
	const struct protect_bfd_msg *message = data;
	struct session *session;
	struct prefix address;

	if (!zclient)
		return;
	if (!zclient->bfd_integration) {
		bfd_protocol_integration_init(zclient, master);
		hook_register_prio(ldp_process_exit, HOOK_DEFAULT_PRIORITY + 1, process_exit);
	} else if (message->new_zebra) {
		bfd_client_sendmsg(zclient, ZEBRA_BFD_CLIENT_REGISTER, VRF_DEFAULT);
	}

	session = session_get(message->resource);
	if (!message->address.family) {
		session_free(session);
		return;
	}

	ext_prefix_to(&message->address, &address);
	if (address.family == AF_INET)
		bfd_sess_set_ipv4_addrs(session->bfd, NULL, &address.u.prefix4);
	else
		bfd_sess_set_ipv6_addrs(session->bfd, NULL, &address.u.prefix6);
	bfd_sess_set_interface(session->bfd, message->interface);
	bfd_sess_set_profile(session->bfd, message->profile[0] ? message->profile : NULL);
	bfd_sess_install(session->bfd);
}
