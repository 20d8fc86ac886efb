// SPDX-License-Identifier: GPL-2.0-or-later
/* The parent keeps the link-state database, and gives lde a flat copy after each change. */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/zclient.h"
#include "lib/link_state.h"

#include "ldpd/ext/core/common/digest.h"
#include "ldpd/ext/core/parent/ted.h"
#include "ldpd/ext/core/parent/zapi.h"

DEFINE_MTYPE_STATIC(LDP_EXT, TED_COPY, "Copy of the topology");

#define SETTLE_MS 50
/* An IGP that starts to export says nothing of what it already has, so we keep asking. */
#define SYNC_MIN_SECONDS 2
#define SYNC_MAX_SECONDS 64

static struct ls_ted *ted;
static struct event *export_timer, *sync_timer;
static long sync_interval;
static uint64_t exported;

/* All are darrs. */
struct copy {
	uint64_t *keys;
	struct in_addr *ids;
	struct ext_ted_edge *edges;
	struct ext_ted_host *hosts;
};

static int key_cmp(const void *a, const void *b)
{
	return numcmp(*(const uint64_t *)a, *(const uint64_t *)b);
}

static int host_cmp(const void *a, const void *b)
{
	return memcmp(a, b, sizeof(struct ext_ted_host));
}

static uint32_t number_of(const struct copy *copy, const struct ls_vertex *vertex)
{
	const uint64_t *key = vertex && copy->keys
				      ? bsearch(&vertex->key, copy->keys, darr_len(copy->keys),
						sizeof(*key), key_cmp)
				      : NULL;

	return key ? key - copy->keys : EXT_TED_NONE;
}

static void add_host(struct copy *copy, uint32_t router, int family, const void *address)
{
	struct ext_ted_host *host = darr_appendz_mt(copy->hosts, MTYPE_TED_COPY);

	ext_prefix_set_host(&host->address, family, address);
	host->router = router;
}

static void add_edge(struct copy *copy, uint32_t router, struct ls_attributes *link)
{
	const struct ls_edge *reverse = ls_find_edge_by_destination(ted, link);
	uint32_t to = reverse ? number_of(copy, reverse->source) : EXT_TED_NONE;
	struct ext_ted_edge *edge;

	if (CHECK_FLAG(link->flags, LS_ATTR_LOCAL_ADDR))
		add_host(copy, router, AF_INET, &link->standard.local);
	if (CHECK_FLAG(link->flags, LS_ATTR_LOCAL_ADDR6))
		add_host(copy, router, AF_INET6, &link->standard.local6);
	if (to == EXT_TED_NONE || !CHECK_FLAG(link->flags, LS_ATTR_METRIC))
		return;

	edge = darr_appendz_mt(copy->edges, MTYPE_TED_COPY);
	edge->from = router;
	edge->to = to;
	edge->metric = MAX(link->metric, 1U);
	if (CHECK_FLAG(link->flags, LS_ATTR_NEIGH_ADDR))
		ext_prefix_set_host(&edge->remote, AF_INET, &link->standard.remote);
	else
		ext_prefix_set_host(&edge->remote, AF_INET6, &link->standard.remote6);
}

static int copied_edge_cmp(const void *a, const void *b)
{
	const struct ext_ted_edge *one = a, *other = b;

	return one->from != other->from ? numcmp(one->from, other->from)
					: ext_prefix_cmp(&one->remote, &other->remote);
}

static void flatten(struct copy *copy)
{
	struct ls_vertex *vertex;
	struct ls_subnet *subnet;
	struct ls_edge *edge;
	uint32_t router;

	frr_each (vertices, &ted->vertices, vertex) {
		add_host(copy, darr_len(copy->ids), AF_INET, &vertex->node->router_id);
		*darr_append_mt(copy->keys, MTYPE_TED_COPY) = vertex->key;
		*darr_append_mt(copy->ids, MTYPE_TED_COPY) = vertex->node->router_id;
	}
	frr_each (edges, &ted->edges, edge) {
		router = number_of(copy, edge->source);
		if (router != EXT_TED_NONE)
			add_edge(copy, router, edge->attributes);
	}
	frr_each (subnets, &ted->subnets, subnet) {
		router = number_of(copy, subnet->vertex);
		if (router != EXT_TED_NONE && is_host_route(&subnet->key))
			add_host(copy, router, subnet->key.family, &subnet->key.u.prefix);
	}

	if (copy->edges)
		qsort(copy->edges, darr_len(copy->edges), sizeof(*copy->edges), copied_edge_cmp);
	if (copy->hosts)
		qsort(copy->hosts, darr_len(copy->hosts), sizeof(*copy->hosts), host_cmp);
}

static void append(uint8_t **bytes, const void *data, size_t len)
{
	if (len)
		memcpy(darr_append_n_mt(*bytes, len, MTYPE_TED_COPY), data, len);
}

static void export(struct event *event)
{
	struct ext_ted_counts counts;
	struct copy copy = {};
	uint8_t *bytes = NULL;
	uint64_t digest;

	if (ted)
		flatten(&copy);
	counts = (struct ext_ted_counts){ darr_len(copy.ids), darr_len(copy.edges),
					  darr_len(copy.hosts) };
	append(&bytes, &counts, sizeof(counts));
	append(&bytes, copy.ids, counts.routers * sizeof(*copy.ids));
	append(&bytes, copy.edges, counts.edges * sizeof(*copy.edges));
	append(&bytes, copy.hosts, counts.hosts * sizeof(*copy.hosts));

	digest = ext_digest(EXT_DIGEST_START, bytes, darr_len(bytes));
	if (digest != exported)
		ext_ipc_send(PROC_LDE_ENGINE, EXT_IPC_TED, bytes, darr_len(bytes));
	exported = digest;

	darr_free(bytes);
	darr_free(copy.keys);
	darr_free(copy.ids);
	darr_free(copy.edges);
	darr_free(copy.hosts);
}

static void request_sync(struct event *event)
{
	if (ext_zclient())
		ls_request_sync(ext_zclient());
	event_add_timer(master, request_sync, NULL, sync_interval, &sync_timer);
	if (edges_count(&ted->edges))
		sync_interval = MIN(2 * sync_interval, SYNC_MAX_SECONDS);
}

void ext_ted_received(struct stream *s)
{
	struct ls_message *message = ted ? ls_parse_msg(s) : NULL;

	if (!message)
		return;
	/* The library would add a second copy of what it has already. */
	if (message->event != LS_MSG_EVENT_DELETE)
		message->event = LS_MSG_EVENT_UPDATE;
	ls_msg2ted(ted, message, true);
	ls_delete_msg(message);
	event_add_timer_msec(master, export, NULL, SETTLE_MS, &export_timer);
}

void ext_ted_session_up(void)
{
	if (!ted || !ext_zclient())
		return;
	ls_register(ext_zclient(), false);
	EVENT_OFF(sync_timer);
	sync_interval = SYNC_MIN_SECONDS;
	request_sync(NULL);
}

void ext_ted_export_fini(void)
{
	EVENT_OFF(export_timer);
	EVENT_OFF(sync_timer);
	if (ted)
		ls_ted_del_all(&ted);
	ted = NULL;
}

static void want_from_lde(const struct ext_ipc *ipc)
{
	ext_ted_export_fini();
	if (*(const bool *)ipc->data)
		ted = ls_ted_new(1, "LDP", 0);
	else if (ext_zclient())
		ls_unregister(ext_zclient(), false);
	ext_ted_session_up();
	export(NULL);
}

void ext_ted_export_init(void)
{
	ext_ipc_listen(EXT_IPC_WANT_TED, want_from_lde);
}
