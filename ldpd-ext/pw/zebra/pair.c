// SPDX-License-Identifier: GPL-2.0-or-later
/* Makes the pair, with its programs and filters. */

#include <zebra.h>

#include <linux/if_ether.h>
#include <linux/if_link.h>

#include "ldpd/ext/core/zebra/bpf.h"
#include "ldpd/ext/core/zebra/device.h"
#include "ldpd/ext/pw/zebra/pair.h"
#include "ldpd/ext/pw/zebra/program.h"
#include "ldpd/ext/pw/zebra/tc.h"

#define FAR_DEVICE "ldp-pw1"

static const uint8_t near_mac[ETH_ALEN] = { 0x02, 'L', 'D', 'P', 0, 0 };

ifindex_t pw_pair;
static ifindex_t far;

void pw_pair_close(void)
{
	if (pw_pair) {
		ext_device_delete(pw_pair);
		ext_tc_drop_clsact(pw_pair, false);
		ext_tc_drop_clsact(far, false);
	}
	pw_pair = far = 0;
	pw_map_close();
}

static const char *add_program(ifindex_t ifindex, const char **why)
{
	int error, program = pw_map_open();

	if (program >= 0)
		program = ifindex == far ? pw_program_for_far(far) : pw_program_for_near();
	if (program < 0) {
		*why = safe_strerror(errno);
		return "load a BPF program";
	}
	error = ext_tc_add_program(&(struct tc_filter){ ifindex, false, "bpf", ETH_P_ALL, 1, 1 },
				   program, "ldp_pw");
	ext_bpf_close(&program);
	return error ? "add a tc filter (needs cls_bpf)" : NULL;
}

static const char *add_strippers(void)
{
	struct tc_filter filter = { far, false, "fw", ETH_P_MPLS_UC, 2 };
	struct tc_request request;

	for (unsigned int words = 1; words <= PW_MARK_MOST_WORDS; words++) {
		filter.handle = PW_MARK | words << PW_MARK_WORDS_SHIFT;
		tc_filter_begin(&request, &filter);
		tc_decapsulate(&request, words);
		if (tc_filter_finish(&request, far))
			return "add a tc filter (needs cls_fw and act_{vlan,mpls,mirred})";
	}
	return NULL;
}

const char *pw_pair_open(const char **why)
{
	const char *failure;

	*why = ext_netlink_error();
	if (pw_pair)
		return NULL;
	if (ext_device_create(&(struct ext_device){ PW_DEVICE, near_mac, ETH_MAX_MTU, true, true },
			      &(struct ext_device){ FAR_DEVICE, pw_far_mac, ETH_MAX_MTU, true }))
		return "make the veth pair " PW_DEVICE;

	pw_pair = (ifindex_t)if_nametoindex(PW_DEVICE);
	far = (ifindex_t)if_nametoindex(FAR_DEVICE);
	ext_device_switch_on("ipv6", PW_DEVICE, "disable_ipv6");
	ext_device_switch_on("ipv6", FAR_DEVICE, "disable_ipv6");
	if (!ext_device_switch_on("mpls", FAR_DEVICE, "input"))
		return "turn on MPLS input (needs mpls_router)";
	if (ext_tc_add_clsact(pw_pair) || ext_tc_add_clsact(far))
		return "add a clsact qdisc (needs sch_ingress)";

	failure = add_program(far, why);
	if (!failure)
		failure = add_program(pw_pair, why);
	if (!failure)
		failure = add_strippers();
	if (!failure && (ext_device_up(pw_pair, 0) || ext_device_up(far, 0)))
		failure = "bring up " PW_DEVICE;
	return failure;
}
