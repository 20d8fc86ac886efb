// SPDX-License-Identifier: GPL-2.0-or-later
/* Asks zebra, before a commit, whether labels are free to be set aside. */

#include <zebra.h>

#include "lib/libfrr.h"
#include "lib/network.h"

#include "ldpd/ext/core/common/zapi.h"
#include "ldpd/ext/core/parent/labels.h"

#define QUERY_SESSION 2 /* 0 is the parent's own session, and 1 is lde's */

/* It stays open: zebra drops all LDP labels when any of our sessions closes. */
static struct zclient *session;

static int close_session(void)
{
	zclient_stop(session);
	zclient_free(session);
	return 0;
}

static bool open_session(void)
{
	struct pollfd hangup = { .fd = session ? session->sock : -1 };

	if (hangup.fd >= 0 && poll(&hangup, 1, 0) == 0)
		return true;

	if (session) {
		zclient_stop(session);
	} else {
		session = zclient_new(master, &zclient_options_sync, NULL, 0);
		hook_register(frr_fini, close_session);
	}
	session->sock = -1;
	session->redist_default = ZEBRA_ROUTE_LDP;
	session->session_id = QUERY_SESSION;
	return zclient_socket_connect(session) >= 0 &&
	       zclient_send_hello(session) != ZCLIENT_SEND_FAILURE;
}

static bool query(struct ext_zapi_labels *message)
{
	uint16_t size, command = 0;
	uint8_t marker, version;
	vrf_id_t vrf;

	if (!open_session())
		return false;
	ext_zapi_encode(session->obuf, message, sizeof(*message));
	if (writen(session->sock, STREAM_DATA(session->obuf), (int)stream_get_endp(session->obuf)) <
	    0)
		return false;

	while (command != ZEBRA_LDP_EXTENSION) {
		stream_reset(session->ibuf);
		if (zclient_read_header(session->ibuf, session->sock, &size, &marker, &version,
					&vrf, &command))
			return false;
	}
	return stream_get2(message, session->ibuf, sizeof(*message));
}

bool ext_labels_in_use(uint32_t low, uint32_t high, char *message, size_t size)
{
	struct ext_zapi_labels labels = { .type = EXT_ZAPI_LABEL_OWNER, .low = low, .high = high };

	if (!query(&labels) || !labels.obstacle[0])
		return false;
	strlcpy(message, labels.obstacle, size);
	return true;
}
