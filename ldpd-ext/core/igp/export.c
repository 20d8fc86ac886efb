// SPDX-License-Identifier: GPL-2.0-or-later
/* Tells lde when the link-state database has changed, and sends it when lde asks. */

#include <zebra.h>

#include "lib/libfrr.h"
#include "lib/frrevent.h"

#include "ldpd/ext/core/igp/igp.h"

static struct zclient *igp_session;
static const struct ext_igp *igp;
static struct ext_lsdb_part part;
static uint32_t current_area;

/* The IGP's own handlers, with ours added */
static zclient_handler *handlers[ZEBRA_LDP_EXTENSION + 1];
static void (*base_connected)(struct zclient *session);

static uint32_t source(void)
{
	return ext_lsdb_source(igp_session->redist_default, igp_session->instance);
}

static void send_message(const void *message)
{
	if (igp_session->sock < 0)
		return;
	ext_zapi_encode(igp_session->obuf, message);
	zclient_send_message(igp_session);
}

static struct ext_lsdb_record *add_record(enum ext_lsdb_kind kind, uint64_t node, uint32_t metric,
					  const struct ext_prefix *prefix)
{
	struct ext_lsdb_record *record;

	if (part.count == array_size(part.records)) {
		send_message(&part);
		part.first = false;
		part.count = 0;
	}
	record = memset(&part.records[part.count++], 0, sizeof(*record));
	record->kind = kind;
	record->node = node;
	record->metric = metric;
	record->area = current_area;
	if (prefix)
		record->prefix = *prefix;
	return record;
}

void ext_lsdb_enter(uint32_t area)
{
	current_area = area;
}

void ext_lsdb_add(enum ext_lsdb_kind kind, uint64_t node, uint32_t metric,
		  const struct ext_prefix *prefix)
{
	add_record(kind, node, metric, prefix);
}

void ext_lsdb_add_link(uint64_t node, uint64_t far, uint32_t metric,
		       const struct ext_prefix *address)
{
	add_record(EXT_LSDB_LINK, node, metric, address)->far = far;
}

/*
 * Unless it is configured, FRR floods the link's whole speed as unreserved, whatever may be
 * reserved.
 */
static uint32_t unreserved_bits(const struct ext_link_attributes *attributes, size_t priority)
{
	float rate = attributes->unreserved ? attributes->unreserved[priority]
					    : *attributes->reservable;
	uint32_t bits;

	if (attributes->reservable)
		rate = MIN(rate, *attributes->reservable);
	memcpy(&bits, &rate, sizeof(bits));
	return bits;
}

void ext_lsdb_add_attributes(uint64_t node, uint64_t far, const struct ext_prefix *address,
			     const struct ext_link_attributes *attributes)
{
	const uint32_t values[] = { attributes->te_metric, attributes->delay, attributes->groups };

	for (size_t i = 0; i < array_size(values); i++)
		if (values[i])
			add_record(EXT_LSDB_TE_METRIC + i, node, values[i], address)->far = far;
	for (size_t i = 0; (attributes->reservable || attributes->unreserved) && i < EXT_PRIORITIES;
	     i++)
		if (!i || unreserved_bits(attributes, i) != unreserved_bits(attributes, i - 1))
			add_record(EXT_LSDB_UNRESERVED + i, node, unreserved_bits(attributes, i),
				   address)
				->far = far;
}

void ext_lsdb_add_port(uint64_t self, uint64_t neighbor, ifindex_t ifindex)
{
	add_record(EXT_LSDB_PORT, self, ifindex, NULL)->far = neighbor;
}

static int received(ZAPI_CALLBACK_ARGS)
{
	union ext_zapi_message message;

	if (!ext_zapi_decode(zclient->ibuf, &message, "zebra"))
		return 0;
	if (message.type == EXT_ZAPI_AWAITED_LINKS) {
		ext_awaited_set((const void *)&message);
		return 0;
	}
	part = (struct ext_lsdb_part){ EXT_ZAPI_LSDB, source(), .first = true };
	igp->read();
	part.last = true;
	send_message(&part);
	return 0;
}

static void announce(struct event *event)
{
	struct ext_lsdb_notice notice = { EXT_ZAPI_LSDB_CHANGED, source() };

	send_message(&notice);
}

int ext_lsdb_changed(void)
{
	static struct event *event;

	if (igp_session)
		event_add_event(igp_session->master, announce, NULL, 0, &event);
	return 0;
}

/* A new zebra says which links are awaited only if there are any. */
static void connected(struct zclient *session)
{
	base_connected(session);
	ext_awaited_set(&(struct ext_awaited_links){});
	ext_lsdb_changed();
}

/* The IGP is about to free its session. */
static int stop(void)
{
	igp_session = NULL;
	return 0;
}

void ext_lsdb_export_init(struct zclient *session, const struct ext_igp *operations)
{
	igp_session = session;
	igp = operations;
	ext_awaited_init(session->master, igp);

	ext_zapi_extend(session, handlers, received);
	base_connected = session->zebra_connected;
	session->zebra_connected = connected;
	hook_register(frr_early_fini, stop);
}
