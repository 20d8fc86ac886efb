// SPDX-License-Identifier: GPL-2.0-or-later
/* Tells the observers of FECs what their owners do. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/config.h"
#include "ldpd/ext/core/lde/observer.h"
#include "ldpd/ext/core/lde/rib.h"

DEFINE_MTYPE_STATIC(LDP_EXT, CHANGES, "Changed FECs");

/* Both are darrs. */
static struct ext_fec_key *changed_keys;
static struct fec *changed_pwids;
static struct event *change_event;

static const struct ext_fec_observer *observers[EXT_MAX_FEATURES + 1];
/* The features that have each operation */
static uint32_t followers, pwid_followers, annotators, retainers;

#define TELL(op, ...)                                                                              \
	({                                                                                         \
		ext_list_each (observer, observers)                                                \
			if (observer->op && ext_feature_enabled(observer->feature))                \
				observer->op(__VA_ARGS__);                                         \
	})

void ext_fec_observe(const struct ext_fec_observer *observer)
{
	uint32_t bit = ext_feature_bit(observer->feature);

	EXT_APPEND(observers, observer);
	COND_FLAG(followers, bit, observer->changed);
	COND_FLAG(pwid_followers, bit, observer->pwid_changed);
	COND_FLAG(annotators, bit, observer->annotate);
	COND_FLAG(retainers, bit, observer->retains);
}

struct ext_fec_key ext_plain_key(const struct fec *fec)
{
	struct ext_fec_key key = {};

	ext_route_prefix((const struct fec_node *)fec, &key.prefix);
	return key;
}

bool ext_fecs_are_annotated(void)
{
	return ext_settings.enabled & annotators;
}

bool ext_fecs_are_retained(void)
{
	return ext_settings.enabled & retainers;
}

void ext_fec_annotate(struct stream *s, const struct ext_peer *peer, const struct ext_fec_key *key)
{
	TELL(annotate, s, peer, key);
}

void ext_fec_mapping_received(struct ext_peer *peer, const struct ext_fec_key *key)
{
	ext_list_each (observer, observers)
		if (observer->mapping_received && ext_peer_accepts(peer, observer->feature))
			observer->mapping_received(peer, key,
						   peer->annotations[observer->feature->index]);
	ext_fec_changed(key);
}

bool ext_fec_is_retained(const struct ext_fec_key *key)
{
	if (ext_fecs_are_retained())
		ext_list_each (observer, observers)
			if (observer->retains && observer->retains(key))
				return true;
	return false;
}

static void report_changes(struct event *event)
{
	struct ext_fec_key *keys = changed_keys, *key;
	struct fec *pwids = changed_pwids, *pwid;

	changed_keys = NULL;
	changed_pwids = NULL;
	darr_foreach_p (keys, key)
		TELL(changed, key);
	darr_foreach_p (pwids, pwid)
		TELL(pwid_changed, pwid);
	darr_free(keys);
	darr_free(pwids);
}

void ext_fec_changed(const struct ext_fec_key *key)
{
	const struct ext_fec_key *last = darr_last(changed_keys);

	if (!(ext_settings.enabled & followers) || (last && ext_fec_key_cmp(last, key) == 0))
		return;
	*darr_append_mt(changed_keys, MTYPE_CHANGES) = *key;
	if (!change_event)
		event_add_event(master, report_changes, NULL, 0, &change_event);
}

void ext_fec_plain_changed(const struct fec *fec)
{
	struct ext_fec_key key;

	if (fec->type == FEC_TYPE_PWID && (ext_settings.enabled & pwid_followers)) {
		*darr_append_mt(changed_pwids, MTYPE_CHANGES) = *fec;
		event_add_event(master, report_changes, NULL, 0, &change_event);
	} else if (fec->type != FEC_TYPE_PWID && (ext_settings.enabled & followers)) {
		key = ext_plain_key(fec);
		ext_fec_changed(&key);
	}
}

void ext_observers_fini(void)
{
	event_cancel(&change_event);
	darr_free(changed_keys);
	darr_free(changed_pwids);
}
