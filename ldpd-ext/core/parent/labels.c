// SPDX-License-Identifier: GPL-2.0-or-later
/* Asks zebra, before a commit, whether labels are free to be set aside. */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/yang.h"

#include "ldpd/ext/core/parent/labels.h"
#include "ldpd/ext/core/parent/zapi.h"

#define SILENCE_SECONDS 10

struct claim {
	uint32_t low, high;
	char *path;
};

static struct claim *claims; /* a darr */
/* The ID of the first claim's question. Those of an earlier commit are lower. */
static uint32_t first_id;
static void (*verdict)(const char *refusal);
static struct event *timer;

void ext_labels_check_add(uint32_t low, uint32_t high, const struct lyd_node *node)
{
	*darr_append(claims) = (struct claim){ low, high, lyd_path(node, LYD_PATH_STD, NULL, 0) };
}

void ext_labels_check_end(void)
{
	struct claim *claim;

	event_cancel(&timer);
	first_id += darr_len(claims);
	darr_foreach_p (claims, claim)
		free(claim->path);
	darr_free(claims);
}

static void give_up(struct event *event)
{
	ext_labels_check_end();
	verdict(NULL);
}

bool ext_labels_check(void (*done)(const char *refusal))
{
	if (!claims || !ext_zclient()) {
		ext_labels_check_end();
		return false;
	}
	for (uint32_t i = 0; i < darr_len(claims); i++)
		ext_zapi_relay(&(struct ext_zapi_labels){ EXT_ZAPI_LABEL_OWNER, first_id + i,
							  claims[i].low, claims[i].high });
	verdict = done;
	event_add_timer(master, give_up, NULL, SILENCE_SECONDS, &timer);
	return true;
}

void ext_labels_answered(const void *message)
{
	const struct ext_zapi_labels *answer = message;
	uint32_t at = answer->id - first_id;
	char *refusal = NULL;

	if (at >= darr_len(claims) || (!answer->obstacle[0] && at + 1 < darr_len(claims)))
		return;
	/* The path tells mgmtd which line of a file to leave out. */
	if (answer->obstacle[0])
		refusal = darr_sprintf("%s\n Path: %s", answer->obstacle, claims[at].path);
	ext_labels_check_end();
	verdict(refusal);
	darr_free(refusal);
}
