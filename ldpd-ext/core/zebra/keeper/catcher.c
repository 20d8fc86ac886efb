// SPDX-License-Identifier: GPL-2.0-or-later
/* Makes and removes catchers. */

#include <zebra.h>

#include <linux/if_bridge.h>

#include "ldpd/ext/core/zebra/keeper/catcher.h"

/* Of the addresses that a bridge keeps to one link. Linux never passes MAC control frames. */
#define ALL_BUT_PAUSE 0xfffd

static const struct ext_device bridge = {
	"bridge",
	ETH_DATA_LEN,
	{ { EXT_DEVICE_PREFIX "ac", { EXT_DEVICE_MAC, 0, 3 }, EXT_PROMISCUOUS | EXT_NUMBERED } },
};

static int attach(const struct ext_catcher *catcher, ifindex_t ifindex, uint32_t parent)
{
	struct ext_filter filter = { ifindex, parent, 1, ETH_P_ALL, EXT_TC_HANDLE };
	struct ext_filters found;
	int error = ext_tc_read(&filter, &found);

	if (!error && !found.ours.priority)
		error = parent == EXT_TC_ROOT ? ext_tc_add_root(ifindex)
					      : ext_tc_add_clsact(ifindex);
	/* A root qdisc that is there already must be ours, or the filter has no parent. */
	return error && error != EEXIST ? error : ext_tc_attach(&filter, catcher->program, &found);
}

static int join(ifindex_t port, ifindex_t master)
{
	int error = ext_link_set_master(port, master);

	/* A port with no carrier refuses this, and starts to forward by itself. */
	if (!error)
		ext_link_set_port(port, IFLA_BRPORT_STATE, &(uint8_t){ BR_STATE_FORWARDING }, 1);
	if (!error)
		error = ext_link_set_port(port, IFLA_BRPORT_LEARNING, &(uint8_t){ 0 }, 1);
	return error ? error
		     : ext_link_set_port(port, IFLA_BRPORT_GROUP_FWD_MASK,
					 &(uint16_t){ ALL_BUT_PAUSE }, sizeof(uint16_t));
}

static const char *mend_bridge(struct ext_catcher *catcher)
{
	const ifindex_t *own = &catcher->bridge.ifindex[0];
	struct ext_kernel_link link;
	const char *obstacle;

	if (ext_link_read(&link, catcher->port, NULL) ||
	    ext_failed(link.master && link.master != *own ? EBUSY : 0))
		return ext_cannot("put the interface into a bridge");
	obstacle = ext_device_mend(&bridge, &catcher->bridge);
	if (obstacle)
		return obstacle;
	if (attach(catcher, *own, EXT_TC_INGRESS))
		return ext_cannot("add a filter to %s", catcher->bridge.names[0]);
	if ((link.master != *own || link.learns || link.group_mask != ALL_BUT_PAUSE ||
	     (!link.forwards && CHECK_FLAG(link.flags, IFF_RUNNING))) &&
	    join(catcher->port, *own))
		return ext_cannot("put the interface into a bridge");
	return NULL;
}

static const char *mend_xdp(struct ext_catcher *catcher)
{
	struct ext_kernel_link link;

	if (!ext_link_read(&link, catcher->port, NULL) && link.xdp == catcher->program->id)
		return NULL;
	if (ext_failed(link.xdp && !ext_program_is_our_xdp(link.xdp) ? EBUSY : 0) ||
	    ext_link_set_xdp(catcher->port, catcher->program->fd))
		return ext_cannot("add an XDP program");
	catcher->screens = true;
	return NULL;
}

static void remove_xdp(struct ext_catcher *catcher)
{
	struct ext_kernel_link link;

	if (catcher->screens && !ext_link_read(&link, catcher->port, NULL) &&
	    ext_program_is_our_xdp(link.xdp))
		ext_link_set_xdp(catcher->port, -1);
	catcher->screens = false;
}

void ext_catcher_init(struct ext_catcher *catcher, const struct ext_kernel_link *port, bool egress)
{
	struct ext_kernel_link master;

	*catcher = (struct ext_catcher){ port->ifindex, egress, .rooted = egress,
					 .screens = !egress && port->xdp };
	if (egress || !port->in_bridge || ext_link_read(&master, port->master, NULL) ||
	    !ext_device_is_ours(&master))
		return;
	catcher->bridge.ifindex[0] = master.ifindex;
	strlcpy(catcher->bridge.names[0], master.name, IFNAMSIZ);
}

const char *ext_catcher_mend(struct ext_catcher *catcher, struct ext_program constants)
{
	bool bridges = !catcher->egress && CHECK_FLAG(constants.steps, EXT_STEPS_THAT_TAKE);
	const struct ext_loaded *before = catcher->program;

	if (bridges)
		constants.port = catcher->port;
	else
		constants.place = catcher->egress ? EXT_IN_ROOT_QDISC : EXT_IN_XDP;
	catcher->program = ext_program_get(&constants);
	ext_program_put(&before);
	if (!catcher->program)
		return ext_cannot("load a BPF program");
	if (bridges) {
		remove_xdp(catcher);
		return mend_bridge(catcher);
	}
	ext_device_remove(&catcher->bridge);
	if (!catcher->egress)
		return mend_xdp(catcher);
	catcher->rooted = true;
	return attach(catcher, catcher->port, EXT_TC_ROOT)
		       ? ext_cannot("add a root qdisc (needs sch_prio)")
		       : NULL;
}

void ext_catcher_remove(struct ext_catcher *catcher)
{
	if (catcher->rooted)
		ext_tc_drop_root(catcher->port);
	catcher->rooted = false;
	remove_xdp(catcher);
	ext_device_remove(&catcher->bridge);
	ext_program_put(&catcher->program);
}
