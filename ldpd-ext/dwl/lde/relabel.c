// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Changing a FEC's label without loss. The new label is installed before the
 * neighbors hear of it, and the old one forwards until they have left it.
 */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/tunnel.h"
#include "ldpd/ext/dwl/lde/dwl.h"

/* zebra does not say when a label is in the kernel, nor a neighbor when its own zebra is done. */
#define INSTALL_MS 300
#define RETIRE_MS  3000

static void announce(struct event *event)
{
	struct dwl_fec *fec = EVENT_ARG(event);

	fec->announced = NO_LABEL;
	dwl_refresh_now(fec->key, true);
}

/* A label of a range that has been given back may be another FEC's by now. */
static void forward_old_label(struct dwl_old_label *old, const struct ext_nexthops *set)
{
	if (!old->is_dwl || !lde_label_owned(old->label))
		ext_fib_lsp(&old->sent, old->label, set);
}

static void drop_old_labels(struct dwl_fec *fec)
{
	struct dwl_old_label *old;

	darr_foreach_p (fec->old_labels, old) {
		forward_old_label(old, NULL);
		if (old->is_dwl)
			dwl_claim_old_label(old->label, NULL);
		else
			lde_free_label(old->label);
	}
	darr_free(fec->old_labels);
}

static void retire(struct event *event)
{
	struct dwl_fec *fec = EVENT_ARG(event);

	drop_old_labels(fec);
	dwl_refresh_now(fec->key, false);
}

static void keep_old_label(struct dwl_fec *fec, uint32_t label, bool is_dwl)
{
	/* Any digest will do to say that zebra has an LSP for it. */
	*darr_append_mt(fec->old_labels, MTYPE_DWL_FEC) = (struct dwl_old_label){ label, is_dwl,
										  .sent = 1 };
	if (is_dwl)
		dwl_claim_old_label(label, fec);
	EVENT_OFF(fec->retire_timer);
	event_add_timer_msec(master, retire, fec, RETIRE_MS, &fec->retire_timer);
}

/* A label that comes back is no longer an old one. Its next owner installs it afresh. */
static void take_back(struct dwl_fec *fec)
{
	for (size_t i = 0; i < darr_len(fec->old_labels); i++) {
		if (fec->old_labels[i].label != fec->label)
			continue;
		ext_fib_lsp(&fec->old_labels[i].sent, fec->label, NULL);
		darr_remove(fec->old_labels, i);
		dwl_claim_old_label(fec->label, NULL);
		return;
	}
}

void dwl_fec_switch(struct dwl_fec *fec, uint32_t old_label, bool old_is_dwl)
{
	ext_debug(&dwl_feature, "%pLP leaves label %s", &fec->key.prefix, log_label(old_label));
	take_back(fec);
	fec->pop_sent = 0;
	if (old_label == NO_LABEL)
		return;

	if (IS_MPLS_UNRESERVED_LABEL(old_label))
		keep_old_label(fec, old_label, old_is_dwl);
	if (fec->announced == NO_LABEL)
		fec->announced = old_label;
	EVENT_OFF(fec->announce_timer);
	event_add_timer_msec(master, announce, fec, INSTALL_MS, &fec->announce_timer);
}

uint32_t dwl_fec_advertised(const struct dwl_fec *fec, uint32_t label)
{
	return fec && fec->announced != NO_LABEL && label != NO_LABEL ? fec->announced : label;
}

void dwl_fec_drop_alias(struct dwl_fec *fec)
{
	if (fec->alias != NO_LABEL)
		keep_old_label(fec, fec->alias, false);
	fec->alias = NO_LABEL;
	fec->alias_sent = 0;
}

void dwl_fec_settle(struct dwl_fec *fec, uint32_t label, const struct ext_nexthops *set)
{
	struct dwl_old_label *old;

	fec->current = label;
	ext_fib_note(&fec->sent, set, label);

	darr_foreach_p (fec->old_labels, old)
		forward_old_label(old, set);
	if (fec->alias != NO_LABEL)
		ext_fib_lsp(&fec->alias_sent, fec->alias, set);
	ext_tunnels_changed();

	if (fec->assigned.label == NO_LABEL && fec->label == NO_LABEL && fec->alias == NO_LABEL &&
	    !darr_len(fec->old_labels) && !fec->announce_timer)
		dwl_fec_free(fec);
}

void dwl_fecs_zebra_restarted(void)
{
	struct dwl_old_label *old;
	struct dwl_fec *fec;

	frr_each (dwl_fecs, &dwl_fecs, fec) {
		fec->sent = fec->pop_sent = fec->alias_sent = 0;
		darr_foreach_p (fec->old_labels, old)
			old->sent = 0;
		dwl_refresh(&fec->key);
	}
}

void dwl_fecs_clear(void)
{
	struct dwl_fec *fec;

	while ((fec = dwl_fecs_first(&dwl_fecs))) {
		dwl_claim(fec, (struct dwl_assignment){ NO_LABEL });
		drop_old_labels(fec);
		dwl_fec_free(fec);
	}
	dwl_refresh_cancel();
}
