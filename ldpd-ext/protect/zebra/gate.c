// SPDX-License-Identifier: GPL-2.0-or-later
/* A gate's device, its labels and its backups. */

#include <zebra.h>

#include <linux/rtnetlink.h>

#include "lib/darr.h"
#include "lib/frrstr.h"
#include "lib/libfrr.h"

#include "ldpd/ext/core/zebra/bpf.h"
#include "ldpd/ext/core/zebra/device.h"
#include "ldpd/ext/core/zebra/tc.h"
#include "ldpd/ext/protect/zebra/gate.h"

#define DEVICE_PREFIX EXT_DEVICE_PREFIX "frr"
/* By then zebra has swept or replaced the old routes, which makes the deletion cheap. */
#define LEFTOVER_SECONDS 15

DEFINE_HOOK(gate_changed, (struct gate *gate), (gate));

struct stale_key {
	struct stale_keys_item item;
	struct program_key key;
};

static int stale_cmp(const struct stale_key *a, const struct stale_key *b)
{
	return memcmp(&a->key, &b->key, sizeof(a->key));
}

DECLARE_RBTREE_UNIQ(stale_keys, struct stale_key, item, stale_cmp);

struct gates_head gates = INIT_DLIST(gates);

/* The devices of a zebra that was killed; a darr */
static ifindex_t *leftovers;
static uint32_t last_id;

/* Returns 0 if there is none. */
static uint32_t free_slot(void)
{
	bool taken[PROGRAM_SLOTS] = {};
	const struct gate *gate;

	frr_each (gates_const, &gates, gate)
		taken[gate->slot] = true;
	for (uint32_t slot = 1; slot < PROGRAM_SLOTS; slot++)
		if (!taken[slot])
			return slot;
	return 0;
}

/* Returns NULL, or what could not be done. The reason is in *why. */
static const char *make_device(struct gate *gate, uint32_t mtu, const char **why)
{
	struct tc_filter filter = { 0, true, "bpf", ETH_P_MPLS_UC, 1, 1 };
	char name[IFNAMSIZ];
	uint16_t number = 0;
	int program, error;

	do
		snprintf(name, sizeof(name), DEVICE_PREFIX "%hu", number++);
	while (if_nametoindex(name));

	struct ext_device device = { name, program_mac, mtu, .ifindex = gate->device };

	*why = ext_netlink_error();
	if (ext_device_create(&device, NULL))
		return "make a dummy device";
	filter.ifindex = gate->device = (ifindex_t)if_nametoindex(name);
	ext_device_switch_on("mpls", name, "input");

	program = program_for_device(gate->slot, gate->device, gate->labels);
	if (program < 0) {
		*why = safe_strerror(errno);
		return "load a BPF program";
	}
	error = ext_tc_add_clsact(gate->device) || ext_tc_add_program(&filter, program, "ldp_gate");
	ext_bpf_close(&program);
	if (error)
		return "add a filter (needs sch_ingress and cls_bpf)";
	return ext_device_up(gate->device, 0) ? "bring up a dummy device" : NULL;
}

struct gate *gate_new(const struct protect_resource_msg *config, char *obstacle, size_t size)
{
	struct gate *gate = XCALLOC(MTYPE_EXT_RESOURCE, sizeof(*gate));
	const char *failure, *why = "there is none left";

	gate->id = ++last_id;
	gate->slot = free_slot();
	gates_add_tail(&gates, gate);
	if (!mpls_enabled) {
		failure = "use labels";
		why = "the kernel has no MPLS";
	} else if (program_start() < 0) {
		failure = "load a BPF program";
		why = safe_strerror(errno);
	} else {
		gate->labels = gate->slot ? hop_take_labels(GATE_LABELS) : 0;
		failure = gate->labels ? make_device(gate, config->mtu + 4, &why)
			  : gate->slot ? "take a label"
				       : "take a gate";
	}

	if (failure) {
		snprintf(obstacle, size, "zebra cannot %s: %s", failure, why);
		gate_free(gate);
		return NULL;
	}
	hop_install(gate->labels + LABEL_AGAIN, &(struct ext_nexthop){ .ifindex = gate->device });
	arrivals_attach(program_start());
	return gate;
}

void gate_announce(struct gate *gate)
{
	hook_call(gate_changed, gate);
}

void gate_mend_device(struct gate *gate)
{
	char name[IFNAMSIZ];
	const char *why;

	if (if_indextoname(gate->device, name))
		ext_device_up(gate->device, 0);
	else
		make_device(gate, gate->config.mtu + 4, &why);
}

void gate_renew(struct gate *gate)
{
	gate->id = ++last_id;
	gate->broken = false;
	hook_call(gate_changed, gate);
}

bool gate_read_rp_filter(struct gate *gate)
{
	const char *name = ifindex2ifname(gate->config.ifindex, VRF_DEFAULT);
	int all = ext_device_setting("ipv4", "all", "rp_filter");
	int own = ext_device_setting("ipv4", name, "rp_filter");
	bool before = gate->strict_rp_filter;

	gate->strict_rp_filter = MAX(all, own) == 1;
	return gate->strict_rp_filter != before;
}

void gate_configure(struct gate *gate, const struct protect_resource_msg *config)
{
	struct protect_resource_msg before = gate->config;

	gate->config = *config;
	if (gate_read_rp_filter(gate) && before.ifindex)
		hook_call(gate_changed, gate);
	switch_watch(gate->slot, config->ifindex);
	if (before.mtu && config->mtu != before.mtu)
		ext_device_up(gate->device, config->mtu + 4);

	for (size_t i = 0; i < array_size(config->gateways); i++)
		if (ext_prefix_cmp(&config->gateways[i], &before.gateways[i]) != 0)
			hop_install(gate->labels + i,
				    &(struct ext_nexthop){ config->gateways[i],
							   .ifindex = config->ifindex });
}

/* Backups */

void gate_prepare(struct gate *gate, bool neighbors, mpls_label_t label, mpls_label_t entry,
		  mpls_label_t merge)
{
	struct stale_key wanted = { .key = { gate->slot | (neighbors ? PROGRAM_NEIGHBORS : 0),
					     label } };
	struct stale_key *stale = stale_keys_find(&gate->stale, &wanted);

	if (entry) {
		int error = program_put(&wanted.key,
					&(struct program_backup){ entry, merge, gate->device });

		gate->error = error ? error : gate->error;
		if (stale)
			stale_keys_del(&gate->stale, stale);
		XFREE(MTYPE_EXT_RESOURCE, stale);
	} else if (!switch_is_open(gate->slot)) {
		program_put(&wanted.key, NULL);
	} else if (!stale) {
		stale = XMALLOC(MTYPE_EXT_RESOURCE, sizeof(*stale));
		*stale = wanted;
		stale_keys_add(&gate->stale, stale);
	}
}

void gate_set(struct gate *gate, bool open, bool for_transit)
{
	bool closes = !open && switch_is_open(gate->slot);
	struct stale_key *stale;

	switch_set(gate->slot, open, for_transit);
	if (!closes || switch_is_open(gate->slot))
		return;
	while ((stale = stale_keys_pop(&gate->stale))) {
		program_put(&stale->key, NULL);
		XFREE(MTYPE_EXT_RESOURCE, stale);
	}
	hook_call(gate_changed, gate);
}

struct gate *gate_for(ifindex_t ifindex, const struct ext_prefix *gateway, mpls_label_t *label)
{
	size_t family = gateway->family == AF_INET6;
	struct gate *gate;

	frr_each (gates, &gates, gate) {
		*label = gate->labels + family;
		if (gate->config.ifindex == ifindex && gate->ready[family] &&
		    gate->ready[LABEL_AGAIN] && !gate->retired &&
		    ext_prefix_cmp(&gate->config.gateways[family], gateway) == 0)
			return gate;
	}
	return NULL;
}

/* A label that goes with its link comes back with it, and meanwhile the gate does not need it. */
static int lsp_answered(struct zebra_dplane_ctx *ctx)
{
	bool installed = dplane_ctx_get_status(ctx) == ZEBRA_DPLANE_REQUEST_SUCCESS;
	mpls_label_t label = dplane_ctx_get_in_label(ctx);
	struct gate *gate;

	if (dplane_ctx_get_op(ctx) == DPLANE_OP_LSP_DELETE)
		return 0;
	frr_each (gates, &gates, gate) {
		if (label - gate->labels >= GATE_LABELS ||
		    gate->ready[label - gate->labels] == installed ||
		    (!installed && switch_is_open(gate->slot)))
			continue;
		gate->ready[label - gate->labels] = installed;
		hook_call(gate_changed, gate);
		break;
	}
	return 0;
}

/* Ending */

void gate_retire(struct gate *gate)
{
	switch_watch(gate->slot, 0);
	gate_set(gate, false, false);
	gate->retired = true;
	hook_call(gate_changed, gate);
}

void gate_free(struct gate *gate)
{
	gates_del(&gates, gate);
	if (gate->device) {
		ext_device_delete(gate->device);
		ext_tc_drop_clsact(gate->device, false);
	}
	hop_free_labels(gate->labels, GATE_LABELS);
	XFREE(MTYPE_EXT_RESOURCE, gate);
	if (gates_count(&gates))
		return;
	switch_stop();
	arrivals_attach(-1);
	program_stop();
}

static void delete_leftovers(struct event *event)
{
	const ifindex_t *ifindex;

	darr_foreach_p (leftovers, ifindex)
		ext_device_delete(*ifindex);
	darr_free(leftovers);
}

static int early_fini(void)
{
	switch_stop();
	return 0;
}

/* After the routes: the kernel would walk its table for each that went with the device. */
static int fini(void)
{
	delete_leftovers(NULL);
	while (gates_count(&gates))
		gate_free(gates_first(&gates));
	return 0;
}

void gates_start(void)
{
	struct if_nameindex *names = if_nameindex();

	for (const struct if_nameindex *name = names; name && name->if_index; name++)
		if (frrstr_startswith(name->if_name, DEVICE_PREFIX))
			darr_push(leftovers, (ifindex_t)name->if_index);
	if (names)
		if_freenameindex(names);
	event_add_timer(zrouter.master, delete_leftovers, NULL, LEFTOVER_SECONDS, NULL);

	arrivals_init();
	hook_register(zebra_lsp_answered, lsp_answered);
	hook_register(frr_early_fini, early_fini);
	hook_register(frr_fini, fini);
}
