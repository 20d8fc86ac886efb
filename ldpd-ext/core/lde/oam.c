// SPDX-License-Identifier: GPL-2.0-or-later
/* Finds the feature that has an LSP. */

#include <zebra.h>

#include "ldpd/ext/core/lde/oam.h"

DEFINE_HOOK(ext_oam_changed, (), ());
DEFINE_HOOK(ext_watch_altered, (struct ext_watch *watch), (watch));

struct ext_oam_provider *ext_oam_providers;
bool ext_oam_answers;

const char *ext_oam_target(const char *keyword, const char *name, const struct ext_prefix *via,
			   struct ext_oam_target *target)
{
	memset(target, 0, sizeof(*target));
	for (const struct ext_oam_provider *each = ext_oam_providers; each; each = each->next)
		if (each->keyword && strmatch(each->keyword, keyword))
			return each->target(name, via, target);
	return "there is no such kind of LSP";
}

bool ext_oam_binding(const struct ext_oam_fec *fec, uint32_t label, struct ext_oam_binding *binding)
{
	memset(binding, 0, sizeof(*binding));
	for (const struct ext_oam_provider *each = ext_oam_providers; each; each = each->next)
		if (each->binding && each->kind == fec->kind)
			return each->binding(fec, label, binding) && binding->label != NO_LABEL;
	return false;
}

bool ext_oam_pseudowire(uint32_t label, struct ext_oam_pseudowire *pseudowire)
{
	memset(pseudowire, 0, sizeof(*pseudowire));
	for (const struct ext_oam_provider *each = ext_oam_providers; each; each = each->next)
		if (each->pseudowire && each->pseudowire(label, pseudowire))
			return true;
	return false;
}

void ext_watch_set(struct ext_watch *watch, uint32_t interval_ms)
{
	if (interval_ms == watch->interval_ms)
		return;
	watch->interval_ms = interval_ms;
	hook_call(ext_watch_altered, watch);
	if (!interval_ms)
		*watch = (struct ext_watch){ watch->target, watch->changed };
}

void ext_watch_state(const struct ext_watch *watch, json_object *item)
{
	static const char *const verdicts[] = { "untested", "sound", "unanswered", "broken" };

	json_object_string_add(item, "monitor", verdicts[watch->verdict]);
	json_object_int_add(item, "probes-sent", watch->sent);
	json_object_int_add(item, "probes-lost", watch->lost);
	json_object_int_add(item, "times-broken", watch->failures);
	if (watch->culprit.family)
		json_object_string_addf(item, "router-at-fault", "%pLA", &watch->culprit);
}

void ext_oam_set_answers(bool answers)
{
	if (answers == ext_oam_answers)
		return;
	ext_oam_answers = answers;
	hook_call(ext_oam_changed);
}
