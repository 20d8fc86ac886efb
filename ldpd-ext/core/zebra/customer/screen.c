// SPDX-License-Identifier: GPL-2.0-or-later
/* Declares each interface's screens with their maps' entries, and reports to lde. */

#include <zebra.h>

#include <linux/if_link.h>

#include "lib/darr.h"
#include "lib/libfrr.h"
#include "zebra/interface.h"

#include "ldpd/ext/core/zebra/customer/roster.h"
#include "ldpd/ext/core/zebra/customer/vlan.h"
#include "ldpd/ext/core/zebra/keeper/leftover.h"
#include "ldpd/ext/core/zebra/keeper/link.h"
#include "ldpd/ext/core/zebra/keeper/port.h"

DEFINE_MTYPE_STATIC(ZEBRA, EXT_SCREEN, "LDP screen of a port");

static const struct ext_map labels_map = { "ldp_labels", sizeof(struct ext_block_key),
					   EXT_USES * sizeof(uint64_t) };
static const struct ext_map addresses_map = { "ldp_addresses", sizeof(struct ext_address_key),
					      sizeof(struct ext_subnet) };
static const struct ext_map trusted_map = { "ldp_trusted", sizeof(struct ext_address_key),
					    sizeof(uint32_t) };
static const struct ext_map bridges_map = { "ldp_bridges", sizeof(uint32_t), sizeof(uint32_t) };
static const struct ext_map refusals_map = { "ldp_refusals", sizeof(uint32_t), 0,
					     EXT_REFUSAL_COUNTERS };

PREDECL_RBTREE_UNIQ(screens);

enum { WAY_IN, WAY_OUT, REFUSALS, LABELS, ADDRESSES, BRIDGE, PARTS };

struct trusted {
	struct ext_wish watch, entry;
	ifindex_t ifindex;
};

struct screen {
	struct screens_item item;
	ifindex_t ifindex;
	struct ext_finding found;
	struct ext_port_report_msg report;
	bool wanted, reported;
	/* Its customer's, or 0 */
	uint32_t serial;

	struct part {
		struct ext_wish wish;
		struct screen *screen;
	} parts[PARTS];
	struct ext_claim claim;
	struct ext_address_key *addresses; /* a darr */
	struct trusted *trusted;
};

static int screen_cmp(const struct screen *a, const struct screen *b)
{
	return numcmp(a->ifindex, b->ifindex);
}

DECLARE_RBTREE_UNIQ(screens, struct screen, item, screen_cmp);

static struct screens_head screens = INIT_RBTREE_UNIQ(screens);
static struct event *review_timer;
static bool opening, has_been_complete;

/* Reports */

static void report(struct screen *screen)
{
	struct ext_port_report_msg *report = &screen->report, before = *report;
	const struct ext_wish *way_in = &screen->parts[WAY_IN].wish;

	report->obstacle[0] = '\0';
	if (way_in->seen.value)
		snprintf(report->obstacle, sizeof(report->obstacle),
			 "a tc filter of priority %d lets frames pass before ours",
			 way_in->seen.value);
	for (size_t i = 0; i < PARTS; i++) {
		const struct ext_wish *wish = &screen->parts[i].wish;

		if (wish->kept && !wish->answered)
			return;
		if (wish->obstacle)
			strlcpy(report->obstacle, wish->obstacle, sizeof(report->obstacle));
	}
	report->roles = screen->found.roles;
	report->routed = screen->found.routed;
	memcpy(report->counters, screen->parts[REFUSALS].wish.seen.counters,
	       sizeof(report->counters));
	/* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): at worst a needless report */
	if (report->roles && (!screen->reported || memcmp(&before, report, sizeof(before)) != 0))
		ext_ldpd_send(report);
	screen->reported = true;
}

static void part_changed(struct ext_wish *wish)
{
	report(container_of(wish, struct part, wish)->screen);
}

static void report_gone(struct screen *screen)
{
	if (screen->report.roles) {
		screen->report.roles = 0;
		ext_ldpd_send(&screen->report);
	}
}

/* The maps */

static void declare_labels(struct screen *screen, struct ext_customer *customer, bool afresh)
{
	struct ext_wish *wish = &screen->parts[LABELS].wish;
	struct ext_block *block;
	uint64_t uses[EXT_USES];

	if (afresh)
		ext_wish_drop(wish);
	if (!customer || !(customer->blocks_changed || afresh))
		return;
	frr_each (ext_blocks, &customer->blocks, block) {
		if (!afresh && !block->changed)
			continue;
		ext_want_entries(wish, &labels_map);
		ext_entries_put(wish, &(struct ext_block_key){ screen->ifindex, block->number },
				ext_block_uses(customer, block, uses) ? uses : NULL);
	}
	ext_customer_settle(customer);
}

static bool is_among(const struct ext_address_key *keys, const struct ext_address_key *key)
{
	for (size_t i = 0; i < darr_len(keys); i++)
		if (memcmp(&keys[i], key, sizeof(*key)) == 0)
			return true;
	return false;
}

static void declare_addresses(struct screen *screen, const struct interface *ifp)
{
	struct ext_address_key *before = screen->addresses, *key;
	struct ext_wish *wish = &screen->parts[ADDRESSES].wish;
	const struct connected *each;

	screen->addresses = NULL;
	for (each = ifp ? if_connected_const_first(ifp->connected) : NULL; each;
	     each = if_connected_const_next(ifp->connected, each)) {
		const struct prefix *net = CONNECTED_PREFIX(each);
		struct ext_subnet subnet = {};

		key = darr_appendz_mt(screen->addresses, MTYPE_EXT_SCREEN);
		*key = (struct ext_address_key){ screen->ifindex, prefix_blen(each->address) };
		memcpy(key->address, &each->address->u.prefix, key->len);
		memcpy(subnet.address, &net->u.prefix, key->len);
		masklen2ip6(net->prefixlen, (struct in6_addr *)subnet.mask);
		ext_want_entries(wish, &addresses_map);
		ext_entries_put(wish, key, &subnet);
	}
	darr_foreach_p (before, key)
		if (!is_among(screen->addresses, key))
			ext_entries_put(wish, key, NULL);
	darr_free(before);
}

static void neighbor_seen(struct ext_wish *watch)
{
	struct trusted *trusted = container_of(watch, struct trusted, watch);
	struct ext_address_key key = { trusted->ifindex, ETH_ALEN };

	memcpy(key.address, watch->seen.counters, ETH_ALEN);
	if (watch->seen.counters[0])
		ext_want_entry(&trusted->entry, &trusted_map, &key, NULL);
	else
		ext_wish_drop(&trusted->entry);
}

static void declare_trusted(struct screen *screen, const struct ext_port_msg *config,
			    void (*end)(struct ext_wish *wish))
{
	size_t count = config ? config->trusted_count : 0;

	if (count && !screen->trusted)
		screen->trusted = XCALLOC(MTYPE_EXT_SCREEN,
					  EXT_PORT_NEIGHBORS * sizeof(struct trusted));
	for (size_t i = 0; screen->trusted && i < EXT_PORT_NEIGHBORS; i++) {
		struct trusted *trusted = &screen->trusted[i];

		trusted->ifindex = screen->ifindex;
		trusted->watch.changed = neighbor_seen;
		if (i < count) {
			ext_watch_neighbor(&trusted->watch, screen->ifindex, &config->trusted[i],
					   false);
		} else {
			end(&trusted->watch);
			end(&trusted->entry);
		}
	}
	if (!count)
		XFREE(MTYPE_EXT_SCREEN, screen->trusted);
}

/* Screens */

static struct screen *screen_find(ifindex_t ifindex)
{
	struct screen key;

	key.ifindex = ifindex;
	return screens_find(&screens, &key);
}

static struct screen *screen_get(ifindex_t ifindex)
{
	struct screen *screen = screen_find(ifindex);

	if (screen)
		return screen;
	screen = XCALLOC(MTYPE_EXT_SCREEN, sizeof(*screen));
	screen->ifindex = ifindex;
	screen->report.type = EXT_ZAPI_PORT_REPORT;
	for (size_t i = 0; i < PARTS; i++)
		screen->parts[i] = (struct part){ { part_changed }, screen };
	screens_add(&screens, screen);
	return screen;
}

static void screen_free(struct screen *screen, void (*end)(struct ext_wish *wish))
{
	report_gone(screen);
	ext_vlan_release(&screen->claim, end);
	for (size_t i = 0; i < PARTS; i++)
		end(&screen->parts[i].wish);
	declare_trusted(screen, NULL, end);
	darr_free(screen->addresses);
	screens_del(&screens, screen);
	XFREE(MTYPE_EXT_SCREEN, screen);
}

static void declare(const struct interface *ifp, const struct ext_finding *found)
{
	struct ext_customer *customer = ext_customer_find(ifp->name);
	struct screen *screen = screen_get(ifp->ifindex);
	uint32_t serial = customer ? customer->serial : 0;
	const uint32_t *steps = found->steps;

	screen->found = *found;
	screen->wanted = true;
	ext_roster_note(ifp, found);
	if (!found->roles)
		report_gone(screen);
	if (!strmatch(screen->report.name, ifp->name)) {
		report_gone(screen);
		strlcpy(screen->report.name, ifp->name, sizeof(screen->report.name));
	}
	/* A new ldpd needs the report again. It may know only the port's bridge by name. */
	screen->reported &= customer && serial == screen->serial;

	declare_labels(screen, customer, serial != screen->serial);
	declare_addresses(screen, CHECK_FLAG(steps[WAY_IN], EXT_STEP_OWN_LINK) ? ifp : NULL);
	declare_trusted(screen, customer ? &customer->config : NULL, ext_wish_drop);
	ext_want_entry(&screen->parts[REFUSALS].wish, &refusals_map, &screen->ifindex, NULL);
	screen->serial = serial;
	if (found->bridge)
		ext_want_entry(&screen->parts[BRIDGE].wish, &bridges_map, &screen->ifindex,
			       &found->bridge);
	else
		ext_wish_drop(&screen->parts[BRIDGE].wish);

	for (size_t way = WAY_IN; way <= WAY_OUT; way++) {
		if (steps[way])
			ext_want_step(&screen->parts[way].wish, screen->ifindex,
				      &(struct ext_port_step){ steps[way], way == WAY_OUT });
		else
			ext_wish_drop(&screen->parts[way].wish);
	}
	if (IS_ZEBRA_IF_VLAN(ifp))
		ext_vlan_claim(&screen->claim, screen->ifindex,
			       steps[WAY_IN] == EXT_STEP_STRAY_VLAN);
	report(screen);
}

/* Reviews */

static void review(struct event *event)
{
	struct screen *screen;

	frr_each (screens, &screens, screen)
		screen->wanted = false;
	ext_survey(declare);
	frr_each_safe (screens, &screens, screen)
		if (!screen->wanted)
			screen_free(screen, ext_wish_drop);
	ext_roster_update(has_been_complete);
	if (opening)
		ext_leftovers_open();
	opening = false;
}

/* A review looks at every interface, so with many it waits for more causes. */
static int review_soon(void)
{
	if ((ext_has_customers() || screens_count(&screens) || opening) &&
	    !zebra_router_in_shutdown())
		event_add_timer_msec(zrouter.master, review, NULL,
				     (long)screens_count(&screens) / 20, &review_timer);
	return 0;
}

static int customers_changed(bool complete)
{
	opening |= complete;
	has_been_complete |= complete;
	return review_soon();
}

/* It comes before ldpd's session is closed, which ends the other wishes for these ports. */
static int early_fini(void)
{
	event_cancel(&review_timer);
	ext_survey_fini();
	ext_roster_fini();
	while (screens_count(&screens))
		screen_free(screens_first(&screens), ext_wish_leave);
	return 0;
}

static int fini(void)
{
	ext_leftovers_open();
	return 0;
}

void ext_screens_init(void)
{
	hook_register(ext_customers_changed, customers_changed);
	hook_register(zebra_if_changing, review_soon);
	hook_register(frr_early_fini, early_fini);
	hook_register(frr_fini, fini);
}
