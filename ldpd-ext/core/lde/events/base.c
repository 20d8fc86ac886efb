// SPDX-License-Identifier: GPL-2.0-or-later
/* What ldpd's own part of lde does: label messages, routes, filters and labels. */

#include <zebra.h>

#include "ldpd/ext/core/lde/events/events.h"
#include "ldpd/ext/core/lde/fec.h"
#include "ldpd/ext/core/lde/lib.h"
#include "ldpd/ext/core/lde/port.h"
#include "ldpd/ext/core/lde/release.h"

static bool is_prefix_wildcard(const struct map *map)
{
	return map->type == MAP_TYPE_WILDCARD ||
	       (map->type == MAP_TYPE_TYPED_WCARD && map->fec.twcard.type == MAP_TYPE_PREFIX);
}

static int label_msg_received(struct lde_nbr *ln, int type, const struct map *map)
{
	struct ext_fec_key key = {};

	if (!ln->ext)
		return 0;

	if (type == IMSG_LABEL_MAPPING) {
		if (map->type == MAP_TYPE_PREFIX && ext_settings.enabled) {
			ext_prefix_set(&key.prefix, map->fec.prefix.af, &map->fec.prefix.prefix,
				       map->fec.prefix.prefixlen);
			ext_fec_mapping_received(ln->ext, &key);
		}
		return 0;
	}

	if (type == IMSG_LABEL_WITHDRAW)
		ext_releases_hurry(ln->ext);
	if (map->type == MAP_TYPE_WILDCARD && type != IMSG_LABEL_REQUEST)
		EXT_CALL(wildcard, ln->ext,
			 type == IMSG_LABEL_WITHDRAW ? MSG_TYPE_LABELWITHDRAW
						     : MSG_TYPE_LABELRELEASE,
			 map->label);

	if (is_prefix_wildcard(map)) {
		ext_plugin_each (plugin)
			if (plugin->lib)
				ext_lib_wildcard_received(plugin->lib, ln->ext, type, map);
	} else if (type == IMSG_LABEL_WITHDRAW) {
		ext_plugin_each (plugin)
			if (plugin->base_withdraw && plugin->base_withdraw(ln->ext, map))
				return 1;
	}
	return 0;
}

static int wildcard_withdrawn(struct lde_nbr *ln, const struct map *wcard)
{
	if (ln->ext && is_prefix_wildcard(wcard))
		ext_plugin_each (plugin)
			if (plugin->lib)
				ext_lib_wildcard_sent(plugin->lib, ln->ext, wcard);
	return 0;
}

static int route_changed(struct fec_node *fn)
{
	if (!ext_settings.enabled || fn->fec.type == FEC_TYPE_PWID)
		return 0;
	EXT_CALL(route_changed, fn);
	ext_fec_plain_changed(&fn->fec);
	return 0;
}

/* Whether the label filters may now give another answer */
static bool filters_changed(const char *acl, const struct ldpd_af_conf *now,
			    struct ldpd_af_conf *before)
{
	const char *const lists[] = {
		now->acl_label_allocate_for,  now->acl_label_advertise_to,
		now->acl_label_advertise_for, now->acl_label_expnull_for,
		now->acl_label_accept_from,   now->acl_label_accept_for,
	};
	/* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): at worst a needless pass */
	bool changed = memcmp(now, before, sizeof(*now)) != 0;

	memcpy(before, now, sizeof(*now));
	for (size_t i = 0; acl && i < array_size(lists); i++)
		changed |= strmatch(lists[i], acl);
	return changed;
}

static int policy_changed(const char *acl)
{
	static struct ldpd_af_conf ipv4, ipv6;
	bool changed = filters_changed(acl, &ldeconf->ipv4, &ipv4);

	if (!acl) {
		EXT_CALL_ENABLED(base_configured);
		ext_ports_configure();
	}
	changed |= filters_changed(acl, &ldeconf->ipv6, &ipv6);
	if (changed)
		ext_plugin_each (plugin)
			if (plugin->lib)
				ext_lib_filters_changed(plugin->lib);
	return 0;
}

static int labels_changed(void)
{
	EXT_CALL(labels_changed);
	return 0;
}

void ext_base_events_init(void)
{
	hook_register(lde_label_msg_received, label_msg_received);
	hook_register(lde_wildcard_withdrawn, wildcard_withdrawn);
	hook_register(lde_route_changed, route_changed);
	hook_register(lde_policy_changed, policy_changed);
	hook_register(lde_labels_changed, labels_changed);
}
