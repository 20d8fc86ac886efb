// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The resources' BFD sessions. They are in the parent, which tells zebra of a failure
 * without lde.
 */

#include <zebra.h>

#include "lib/bfd.h"

#include "ldpd/ext/core/parent/zapi.h"
#include "ldpd/ext/protect/common/messages.h"
#include "ldpd/ext/protect/parent/protect.h"

DEFINE_MTYPE_STATIC(LDP_EXT, BFD_SESSION, "BFD session");

PREDECL_DLIST(sessions);

struct session {
	struct sessions_item item;
	uint32_t resource;
	struct bfd_session_params *bfd;
	bool failed, up;
};

DECLARE_DLIST(sessions, struct session, item);

static struct sessions_head sessions = INIT_DLIST(sessions);

static void tell_zebra(const struct session *session)
{
	struct protect_signal_msg message = { EXT_ZAPI_RESOURCE_SIGNAL, session->resource,
					      PROTECT_BFD, session->failed, session->up };

	ext_zapi_relay(&message, sizeof(message));
}

/* A session that has never been up, or that the neighbor has shut down, is no failure. */
static void status_changed(struct bfd_session_params *bfd, const struct bfd_session_status *status,
			   void *arg)
{
	struct session *session = arg;

	session->failed = status->state == BSS_DOWN && (session->up || session->failed);
	session->up = status->state == BSS_UP;
	tell_zebra(session);
}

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

static struct session *session_get(uint32_t resource)
{
	struct session *session;

	frr_each (sessions, &sessions, session)
		if (session->resource == resource)
			return session;

	session = XCALLOC(MTYPE_BFD_SESSION, sizeof(*session));
	session->resource = resource;
	session->bfd = bfd_sess_new(status_changed, session);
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
		session->failed = session->up = false;
		tell_zebra(session);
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
	tell_zebra(session);
}
