// SPDX-License-Identifier: GPL-2.0-or-later
/* Reservations of labels with zebra's label manager. */

#include <zebra.h>

#include "ldpd/ext/core/lde/labels.h"
#include "ldpd/ext/core/lde/zapi.h"

DEFINE_MTYPE_STATIC(LDP_EXT, REFUSAL, "Refused reservation");

#define RETRY_SECONDS 2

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

	ext_zapi_send(&message);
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
	ext_zapi_listen(EXT_ZAPI_RESERVE, answered);
}
