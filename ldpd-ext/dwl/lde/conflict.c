// SPDX-License-Identifier: GPL-2.0-or-later
/* Section 7.4: the first FEC to want a label has it, and the others wait in turn. */

#include <zebra.h>

#include "ldpd/ext/core/lde/config.h"
#include "ldpd/ext/core/lde/history.h"
#include "ldpd/ext/core/lde/state.h"
#include "ldpd/ext/dwl/codec/codec.h"
#include "ldpd/ext/dwl/lde/dwl.h"

DEFINE_MTYPE_STATIC(LDP_EXT, DWL_CLAIM, "DWL claim");

PREDECL_RBTREE_UNIQ(claims);

struct claim {
	struct claims_item item;
	uint32_t label;
	struct dwl_queue_head queue;
	const struct dwl_fec *leaving;
};

static int claim_cmp(const struct claim *a, const struct claim *b)
{
	return numcmp(a->label, b->label);
}

DECLARE_RBTREE_UNIQ(claims, struct claim, item, claim_cmp);
DECLARE_DLIST(dwl_queue, struct dwl_fec, queue_item);

static struct claims_head claims = INIT_RBTREE_UNIQ(claims);

static struct claim *claim_find(uint32_t label)
{
	struct claim key = { .label = label };

	return claims_find(&claims, &key);
}

static struct claim *claim_get(uint32_t label)
{
	struct claim *claim = claim_find(label);

	if (!claim) {
		claim = XCALLOC(MTYPE_DWL_CLAIM, sizeof(*claim));
		claim->label = label;
		dwl_queue_init(&claim->queue);
		claims_add(&claims, claim);
	}
	return claim;
}

static void pass_on(struct claim *claim)
{
	if (dwl_queue_count(&claim->queue)) {
		dwl_refresh(&dwl_queue_first(&claim->queue)->key);
	} else if (!claim->leaving) {
		claims_del(&claims, claim);
		XFREE(MTYPE_DWL_CLAIM, claim);
	}
}

const char *dwl_key_type(const struct dwl_key *key)
{
	return key->lm ? "lm-address" : "prefix";
}

const char *dwl_conflict(const struct dwl_fec *fec)
{
	static char text[80];
	struct claim *claim = dwl_queue_anywhere(fec) ? claim_find(fec->assigned.label) : NULL;
	const struct dwl_fec *holder = claim ? dwl_queue_first(&claim->queue) : fec;

	if (holder == fec)
		return NULL;
	if (holder->key.lm)
		snprintfrr(text, sizeof(text), "lm-address %pLA", &holder->key.prefix);
	else
		snprintfrr(text, sizeof(text), "%pLP", &holder->key.prefix);
	return text;
}

static void tell_advertiser(const struct dwl_fec *fec)
{
	const struct ext_peer *peer = fec->assigned.origin == DWL_ADOPTED
					      ? ext_peer_by_id(fec->assigned.from)
					      : NULL;
	struct ext_fec_elem elem = {
		.type = fec->key.lm ? ext_codepoint(EXT_CP_LM_ADDRESS_FEC) : MAP_TYPE_PREFIX,
		.prefix = fec->key.prefix,
	};

	if (!peer)
		return;
	dwl_encode_conflict(ext_msg_begin(), ext_codepoints(), &elem);
	ext_peer_send(peer, &dwl_feature, MSG_TYPE_NOTIFICATION, 0);
}

struct ext_fec_key dwl_journal_key(const struct dwl_key *key)
{
	return (struct ext_fec_key){ key->prefix, { .len = key->lm } };
}

static void note_assignment(struct dwl_fec *fec, struct dwl_assignment assigned)
{
	struct ext_fec_key key = dwl_journal_key(&fec->key);
	struct in_addr none = {};

	if (assigned.label == NO_LABEL)
		fec->since = ext_journal_note(
			&dwl_feature, &key, none, "label-lost",
			"%u is no longer configured or given by a next hop, or the route has gone",
			fec->assigned.label);
	else if (assigned.origin == DWL_ADOPTED)
		fec->since = ext_journal_note(&dwl_feature, &key, none, "label", "%u, from %pI4",
					      assigned.label, &assigned.from);
	else
		fec->since = ext_journal_note(&dwl_feature, &key, none, "label", "%u, by \"%s\"",
					      assigned.label,
					      assigned.origin == DWL_BIND ? "bind" : "derive");
}

static void note_conflict(struct dwl_fec *fec, const char *holder)
{
	struct ext_fec_key key = dwl_journal_key(&fec->key);

	fec->since = ext_journal_note(&dwl_feature, &key, (struct in_addr){},
				      holder ? "conflict" : "conflict-ended", "%u %s%s",
				      fec->assigned.label,
				      holder ? "belongs to " : "is no longer contested",
				      holder ? holder : "");
}

static void set_conflict(struct dwl_fec *fec, const char *holder)
{
	json_object *leaves;

	if (fec->in_conflict == !!holder)
		return;
	fec->in_conflict = holder;
	note_conflict(fec, holder);

	leaves = json_object_new_object();
	json_object_int_add(leaves, "label", fec->assigned.label);
	json_object_string_addf(leaves, "prefix", "%pLP", &fec->key.prefix);
	json_object_string_add(leaves, "type", dwl_key_type(&fec->key));
	json_object_boolean_add(leaves, "cleared", !holder);
	if (holder) {
		json_object_string_add(leaves, "holder", holder);
		zlog_warn("Domain Wide Label %u belongs to %s; %pLP gets a local label",
			  fec->assigned.label, holder, &fec->key.prefix);
		tell_advertiser(fec);
	}
	ext_notify("dwl-conflict", leaves);
}

bool dwl_claim(struct dwl_fec *fec, struct dwl_assignment assigned)
{
	bool valid = dwl_in_range(assigned.label);
	struct claim *claim;

	if (dwl_queue_anywhere(fec) && (assigned.label != fec->assigned.label || !valid)) {
		set_conflict(fec, NULL);
		claim = claim_find(fec->assigned.label);
		dwl_queue_del(&claim->queue, fec);
		pass_on(claim);
	}
	if (assigned.label != fec->assigned.label)
		note_assignment(fec, assigned);
	fec->assigned = assigned;
	if (!valid)
		return false;

	claim = claim_get(assigned.label);
	if (!dwl_queue_anywhere(fec))
		dwl_queue_add_tail(&claim->queue, fec);
	set_conflict(fec, dwl_conflict(fec));
	return !fec->in_conflict && (!claim->leaving || claim->leaving == fec);
}

void dwl_claim_old_label(uint32_t label, const struct dwl_fec *fec)
{
	struct claim *claim = claim_get(label);

	claim->leaving = fec;
	if (!fec)
		pass_on(claim);
}
