// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Changing a FEC's label without loss. The new label is installed before the
 * neighbors hear of it, and the old one forwards until they have left it.
 */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/recovery.h"
#include "ldpd/ext/core/lde/tunnel.h"
#include "ldpd/ext/dwl/lde/dwl.h"

/*
 * A neighbor's Release says that it has left an old label. Stock FRR sends it before its
 * kernel has, so the label stays for a while in any case. Some neighbor may never send one.
 */
#define RETIRE_MIN_SECONDS 3
#define RETIRE_MAX_SECONDS 30
/* Of one FEC, however often a next hop changes its label */
#define MAX_OLD_LABELS 2

/* A label of a range that has been given back may be another FEC's by now. */
static void forward_old_label(struct dwl_old_label *old, const struct ext_nexthops *set)
{
	if (!old->is_dwl || !lde_label_owned(old->label))
		ext_fib_lsp(&old->sent, old->label, set);
}

static void drop_old_label(struct dwl_fec *fec, size_t index)
{
	struct dwl_old_label old = fec->old_labels[index];

	darr_remove(fec->old_labels, index);
	forward_old_label(&old, NULL);
	if (old.is_dwl)
		dwl_claim_old_label(old.label, NULL);
	else
		ext_label_give_back(old.label);
}

static void drop_old_labels(struct dwl_fec *fec)
{
	while (darr_len(fec->old_labels))
		drop_old_label(fec, 0);
	darr_free(fec->old_labels);
}

static bool awaits_release(const struct dwl_fec *fec)
{
	const struct dwl_old_label *old;

	darr_foreach_p (fec->old_labels, old)
		if (ext_label_is_pinned(old->label))
			return true;
	return false;
}

static void retire(struct event *event)
{
	struct dwl_fec *fec = EVENT_ARG(event);

	/* The neighbors have yet to hear of the new label. */
	if (fec->announced != NO_LABEL)
		return;
	if (ext_kernel_has_mpls() && ++fec->seconds_retiring < RETIRE_MAX_SECONDS &&
	    awaits_release(fec)) {
		event_add_timer(master, retire, fec, 1, &fec->retire_timer);
		return;
	}
	drop_old_labels(fec);
	dwl_refresh_now(fec->key, false);
}

static void retire_later(struct dwl_fec *fec)
{
	fec->seconds_retiring = RETIRE_MIN_SECONDS;
	event_cancel(&fec->retire_timer);
	event_add_timer(master, retire, fec, RETIRE_MIN_SECONDS, &fec->retire_timer);
}

static bool is_refused(const struct dwl_fec *fec)
{
	return fec->sent && ext_kernel_rejects(fec->current);
}

/* If the kernel has refused the new label, the neighbors keep the old one. */
static void announce(struct ext_wait *wait)
{
	struct dwl_fec *fec = container_of(wait, struct dwl_fec, install);

	if (is_refused(fec))
		return;
	fec->announced = NO_LABEL;
	if (fec->old_labels)
		retire_later(fec);
	dwl_refresh_now(fec->key, true);
}

static void keep_old_label(struct dwl_fec *fec, uint32_t label, bool is_dwl)
{
	if (darr_len(fec->old_labels) == MAX_OLD_LABELS)
		drop_old_label(fec, fec->old_labels[0].label == fec->announced);

	/* Any digest will do to say that zebra has an LSP for it. */
	*darr_append_mt(fec->old_labels, MTYPE_DWL_FEC) = (struct dwl_old_label){ label, is_dwl,
										  .sent = 1 };
	if (is_dwl)
		dwl_claim_old_label(label, fec);
	retire_later(fec);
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
	if (old_label == NO_LABEL && fec->announced == NO_LABEL)
		return;
	/*
	 * Nobody has heard of the old label, unless from the last ldpd, whose LSP zebra still has.
	 */
	if (ext_recovery == EXT_LISTENING) {
		if (old_is_dwl)
			ext_fib_lsp(&(uint64_t){ 1 }, old_label, NULL);
		else if (IS_MPLS_UNRESERVED_LABEL(old_label))
			ext_label_give_back(old_label);
		return;
	}

	if (IS_MPLS_UNRESERVED_LABEL(old_label))
		keep_old_label(fec, old_label, old_is_dwl);
	if (fec->announced == NO_LABEL)
		fec->announced = old_label;
	ext_kernel_wait(&fec->install, announce);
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
	if (ext_fib_note(&fec->sent, set, label) && fec->announced != NO_LABEL)
		ext_kernel_wait(&fec->install, announce);

	darr_foreach_p (fec->old_labels, old)
		forward_old_label(old, set);
	if (fec->alias != NO_LABEL)
		ext_fib_lsp(&fec->alias_sent, fec->alias, set);
	ext_tunnels_changed();

	if (fec->assigned.label == NO_LABEL && fec->label == NO_LABEL && fec->alias == NO_LABEL &&
	    !darr_len(fec->old_labels) && fec->announced == NO_LABEL)
		dwl_fec_free(fec);
}

void dwl_fecs_kernel_changed(void)
{
	struct dwl_fec *fec;

	frr_each (dwl_fecs, &dwl_fecs, fec)
		if (fec->announced != NO_LABEL && !fec->install.done)
			ext_kernel_wait(&fec->install, announce);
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
