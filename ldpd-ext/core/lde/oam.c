// SPDX-License-Identifier: GPL-2.0-or-later
/* Finds the feature that has an LSP. */

#include <zebra.h>

#include "ldpd/ext/core/lde/oam.h"

DEFINE_HOOK(ext_oam_changed, (), ());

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

void ext_oam_set_answers(bool answers)
{
	if (answers == ext_oam_answers)
		return;
	ext_oam_answers = answers;
	hook_call(ext_oam_changed);
}
