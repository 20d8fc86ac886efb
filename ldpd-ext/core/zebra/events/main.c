// SPDX-License-Identifier: GPL-2.0-or-later
/* The start of the extensions in zebra. */

#include <zebra.h>

#include <linux/if_link.h>

#include "lib/libfrr.h"

#include "ldpd/ext/core/zebra/customer/customer.h"
#include "ldpd/ext/core/zebra/keeper/monitor.h"
#include "ldpd/ext/core/zebra/keeper/program.h"
#include "ldpd/ext/core/zebra/links.h"

const struct ext_zebra_plugin *ext_zebra_plugins[EXT_MAX_FEATURES + 1];

static int late_init(struct event_loop *loop)
{
	ext_provider_init();
	ext_wishes_init();
	ext_programs_init();
	ext_monitor_init();
	ext_barriers_start();
	ext_ldpd_init();
	ext_label_manager_init();
	ext_lsdb_relay_init();
	ext_outcomes_init();
	ext_spread_init();
	ext_restore_init();
	ext_keeping_init();
	ext_customers_start();
	ext_screens_init();
	ext_link_steps_init();
	ext_bandwidth_start();
	ext_lanes_start();
	ext_meters_start();
	EXT_CALL(init);
	return 0;
}

static void __attribute__((constructor)) register_module(void)
{
	hook_register(frr_late_init, late_init);
}
