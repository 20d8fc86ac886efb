// SPDX-License-Identifier: GPL-2.0-or-later
/* Fetches each IGP's database when it has changed, and makes the topology of them all. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/common/digest.h"
#include "ldpd/ext/core/lde/graph.h"
#include "ldpd/ext/core/lde/lsdb.h"
#include "ldpd/ext/core/lde/spf.h"
#include "ldpd/ext/core/lde/zapi.h"

DEFINE_HOOK(ext_ted_changed, (), ());

struct database {
	uint32_t source;
	uint64_t digest;
	/* Both are darrs. */
	struct ext_lsdb_record *records, *arriving;
	/* Only one request is out at a time, so that a slow lde falls no further behind. */
	bool requested, outdated;
};

/* A darr by source, so that OSPFv2 comes before OSPFv3 and IS-IS */
static struct database *databases;
static uint32_t users;
/* Each reservation changes them, so they cause no work unless they are wanted. */
static bool attributes_wanted;

static struct database *database_get(uint32_t source)
{
	size_t at = 0;

	while (at < darr_len(databases) && databases[at].source < source)
		at++;
	if (at == darr_len(databases) || databases[at].source != source)
		*darr_insert(databases, at) = (struct database){ source };
	return &databases[at];
}

static void request(uint32_t source)
{
	struct ext_lsdb_notice message = { EXT_ZAPI_LSDB_REQUEST, source };

	ext_zapi_send(&message);
}

static void changed(const void *message)
{
	const struct ext_lsdb_notice *notice = message;
	struct database *database = users ? database_get(notice->source) : NULL;

	if (!database)
		return;
	database->outdated = database->requested;
	if (!database->requested)
		request(database->source);
	database->requested = true;
}

static void rebuild(void)
{
	struct ext_graph graph = { .has_attributes = attributes_wanted };
	struct database *database;

	darr_foreach_p (databases, database)
		ext_graph_add(&graph, database->source, database->records);
	ext_graph_finish(&graph);
	ext_spf_forget();
	ext_ted_replace(&graph);
	hook_call(ext_ted_changed);
}

static void complete(struct database *database)
{
	const struct ext_lsdb_record *record;
	uint64_t before = database->digest;

	darr_free(database->records);
	database->records = database->arriving;
	database->arriving = NULL;
	database->digest = EXT_DIGEST_START;
	darr_foreach_p (database->records, record)
		if (attributes_wanted || record->kind < EXT_LSDB_TE_METRIC)
			database->digest = ext_digest(database->digest, record, sizeof(*record));

	/* An IGP that has gone answers no request. */
	if (database->outdated)
		request(database->source);
	database->requested = database->outdated && database->records;
	database->outdated = false;
	if (database->digest != before)
		rebuild();
}

static void part_received(const void *message)
{
	const struct ext_lsdb_part *part = message;
	struct database *database = users ? database_get(part->source) : NULL;
	size_t count = part->count;

	if (!database)
		return;
	if (part->first)
		darr_free(database->arriving);
	if (count)
		memcpy(darr_append_n_mt(database->arriving, count, MTYPE_TED), part->records,
		       count * sizeof(part->records[0]));
	if (part->last)
		complete(database);
}

void ext_ted_want(const struct ext_feature *feature, bool want)
{
	uint32_t before = users;

	COND_FLAG(users, ext_feature_bit(feature), want);
	if (users && !before)
		request(0);
	else if (before && !users)
		ext_lsdb_fini();
}

void ext_ted_want_attributes(bool want)
{
	struct database *database;
	bool before = attributes_wanted;

	attributes_wanted = want;
	if (!want || before)
		return;
	darr_foreach_p (databases, database)
		database->digest = 0;
	rebuild();
}

/* What the IGPs had stands until they have found the new zebra. */
void ext_lsdb_zebra_restarted(void)
{
	struct database *database;

	darr_foreach_p (databases, database)
		database->requested = database->outdated = false;
	if (users)
		request(0);
}

void ext_lsdb_init(void)
{
	ext_zapi_listen(EXT_ZAPI_LSDB_CHANGED, changed);
	ext_zapi_listen(EXT_ZAPI_LSDB, part_received);
}

void ext_lsdb_fini(void)
{
	struct database *database;

	darr_foreach_p (databases, database) {
		darr_free(database->records);
		darr_free(database->arriving);
	}
	darr_free(databases);
	ext_spf_forget();
	ext_ted_replace(&(struct ext_graph){});
}
