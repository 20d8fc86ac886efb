// SPDX-License-Identifier: GPL-2.0-or-later
/* Reservations in lde, and the parent's check of them before a commit. */

#include <zebra.h>

#include "lib/network.h"

#include "ldpd/ext/core/lde/internal.h"
#include "ldpd/ext/core/lde/labels.h"
#include "ldpd/ext/core/common/zapi.h"

DEFINE_MTYPE_STATIC(LDP_EXT, REFUSAL, "Refused reservation");

#define RETRY_SECONDS 2
#define QUERY_SESSION 2 /* 0 is the parent's own session, and 1 is lde's */

static int reservation_cmp(const struct ext_reservation *a, const struct ext_reservation *b)
{
	return numcmp(a->id, b->id);
}

DECLARE_RBTREE_UNIQ(ext_reservations, struct ext_reservation, item, reservation_cmp);

static struct ext_reservations_head reservations = INIT_RBTREE_UNIQ(reservations);
static struct event *retry_timer;

static void ask(const struct ext_reservation *reservation, enum ext_zapi_type type)
{
	struct ext_zapi_labels message = { type, reservation->id, reservation->low,
					   reservation->high };

	ext_zapi_send(&message, sizeof(message));
}

void ext_reserve(struct ext_reservation *reservation, uint32_t low, uint32_t high)
{
	static uint32_t last_id;

	if (reservation->low == low && reservation->high == high)
		return;

	if (reservation->id) {
		ask(reservation, EXT_ZAPI_UNRESERVE);
		ext_reservations_del(&reservations, reservation);
	}
	XFREE(MTYPE_REFUSAL, reservation->refusal);
	reservation->granted = false;
	reservation->low = low;
	reservation->high = high;
	reservation->id = low ? ++last_id : 0;
	if (low) {
		ext_reservations_add(&reservations, reservation);
		ask(reservation, EXT_ZAPI_RESERVE);
	}
}

const char *ext_reservation_obstacle(const struct ext_reservation *reservation)
{
	if (!reservation->id || reservation->granted)
		return NULL;
	return reservation->refusal ? reservation->refusal : "waiting for zebra's label manager";
}

static void retry(struct event *event)
{
	struct ext_reservation *reservation;

	frr_each (ext_reservations, &reservations, reservation)
		if (reservation->refusal)
			ask(reservation, EXT_ZAPI_RESERVE);
}

static void answered(const void *message)
{
	const struct ext_zapi_labels *answer = message;
	struct ext_reservation key = { .id = answer->id };
	struct ext_reservation *reservation = ext_reservations_find(&reservations, &key);
	bool known;

	if (!reservation)
		return;

	known = reservation->refusal && answer->obstacle[0];
	XFREE(MTYPE_REFUSAL, reservation->refusal);
	reservation->granted = !answer->obstacle[0];
	if (!reservation->granted) {
		reservation->refusal = XSTRDUP(MTYPE_REFUSAL, answer->obstacle);
		event_add_timer(master, retry, NULL, RETRY_SECONDS, &retry_timer);
		if (!known)
			zlog_warn("cannot reserve labels: %s", answer->obstacle);
	}
	if (!known)
		reservation->changed(reservation);
}

void ext_labels_replay(void)
{
	struct ext_reservation *reservation;

	frr_each (ext_reservations, &reservations, reservation)
		ask(reservation, EXT_ZAPI_RESERVE);
}

void ext_labels_init(void)
{
	ext_zapi_listen(EXT_ZAPI_RESERVE, sizeof(struct ext_zapi_labels), answered);
}

/* The parent */

/* It stays open: zebra drops all LDP labels when any of our sessions closes. */
static struct zclient *query_session(void)
{
	static struct zclient *session;
	struct pollfd hangup = { .fd = session ? session->sock : -1 };

	if (hangup.fd >= 0 && poll(&hangup, 1, 0) == 0)
		return session;

	if (session)
		zclient_stop(session);
	else
		session = zclient_new(master, &zclient_options_sync, NULL, 0);
	session->sock = -1;
	session->redist_default = ZEBRA_ROUTE_LDP;
	session->session_id = QUERY_SESSION;
	if (zclient_socket_connect(session) < 0 ||
	    zclient_send_hello(session) == ZCLIENT_SEND_FAILURE)
		return NULL;
	return session;
}

static bool query(struct ext_zapi_labels *message)
{
	struct zclient *session = query_session();
	uint16_t size, command = 0;
	uint8_t marker, version;
	vrf_id_t vrf;

	if (!session)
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

/* With no zebra to ask, the reservation itself will tell. */
bool ext_labels_validate(const struct lyd_node *node, char *message, size_t size)
{
	struct ext_zapi_labels labels = { EXT_ZAPI_LABEL_OWNER };

	ext_plugin_each (plugin) {
		if (plugin->reserves && plugin->reserves(node, &labels.low, &labels.high) &&
		    query(&labels) && labels.obstacle[0]) {
			strlcpy(message, labels.obstacle, size);
			return false;
		}
	}
	return true;
}
