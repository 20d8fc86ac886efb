// SPDX-License-Identifier: GPL-2.0-or-later
/* The FECs that have or want a Domain Wide Label, and those that must decide again. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/dwl/lde/dwl.h"

DEFINE_MTYPE(LDP_EXT, DWL_FEC, "DWL FEC");
DEFINE_HOOK(dwl_fec_stale, (const struct dwl_key *key, bool announce), (key, announce));

struct ext_lib dwl_lm_lib;
struct dwl_fecs_head dwl_fecs = INIT_RBTREE_UNIQ(dwl_fecs);

static struct dwl_key *stale; /* a darr */
static struct event *refresh_event;

struct dwl_fec *dwl_fec_find(const struct dwl_key *key)
{
	struct dwl_fec wanted;

	wanted.key = *key;
	return dwl_fecs_find(&dwl_fecs, &wanted);
}

struct dwl_fec *dwl_fec_get(const struct dwl_key *key)
{
	struct dwl_fec *fec = dwl_fec_find(key);

	if (!fec) {
		fec = XCALLOC(MTYPE_DWL_FEC, sizeof(*fec));
		fec->key = *key;
		fec->assigned.label = fec->label = fec->alias = fec->announced = NO_LABEL;
		dwl_fecs_add(&dwl_fecs, fec);
	}
	return fec;
}

void dwl_fec_free(struct dwl_fec *fec)
{
	ext_kernel_cancel(&fec->install);
	event_cancel(&fec->retire_timer);
	dwl_fecs_del(&dwl_fecs, fec);
	darr_free(fec->old_labels);
	XFREE(MTYPE_DWL_FEC, fec);
}

void dwl_refresh_now(struct dwl_key key, bool announce)
{
	hook_call(dwl_fec_stale, &key, announce);
}

static void refresh_stale(struct event *event)
{
	struct dwl_key *keys = stale, *key;

	stale = NULL;
	darr_foreach_p (keys, key)
		dwl_refresh_now(*key, false);
	darr_free(keys);
}

void dwl_refresh(const struct dwl_key *key)
{
	*darr_append_mt(stale, MTYPE_DWL_FEC) = *key;
	event_add_event(master, refresh_stale, NULL, 0, &refresh_event);
}

void dwl_refresh_cancel(void)
{
	darr_free(stale);
}
