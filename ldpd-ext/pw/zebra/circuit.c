// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Connects each attachment circuit to the pair; see pair.h. A bridge port works the other
 * way round: frames are taken as it sends them, and given to it as if received.
 */

#include <zebra.h>

#include "lib/typesafe.h"

#include "ldpd/ext/core/zebra/keeper/link.h"
#include "ldpd/ext/core/zebra/keeper/map.h"
#include "ldpd/ext/core/zebra/keeper/port.h"
#include "ldpd/ext/core/zebra/stale.h"
#include "ldpd/ext/pw/common/messages.h"
#include "ldpd/ext/pw/zebra/bridge.h"
#include "ldpd/ext/pw/zebra/learned.h"
#include "ldpd/ext/pw/zebra/pair.h"

DEFINE_MTYPE_STATIC(ZEBRA, EXT_CIRCUIT, "LDP pseudowire circuit");

static const struct ext_map circuits_map = { "ldp_circuits", sizeof(uint32_t), sizeof(uint32_t) };
static const struct ext_map pseudowires_map = { "ldp_pseudowires", sizeof(uint32_t),
						sizeof(struct pw_format), PW_COUNTERS };

PREDECL_RBTREE_UNIQ(circuits);

/* The last is the port's promiscuity, or its isolation in a bridge (RFC 4762, 4.4). */
enum { FORMAT, LABEL, STEP, FLAGS, PARTS };

struct circuit {
	struct circuits_item item;
	/* It is also the last answer to lde. */
	struct pw_circuit_msg config;
	bool answered;
	/* It is from an earlier ldpd, and keeps its format while the new one has none to give. */
	bool inherited;
	/* The bridge that its port was last seen in, or 0 */
	ifindex_t bridge;
	struct part {
		struct ext_wish wish;
		struct circuit *circuit;
	} parts[PARTS];
	/* The kernel's counters, as far as lde has been told of them */
	uint64_t told[PW_COUNTERS];
};

static int circuit_cmp(const struct circuit *a, const struct circuit *b)
{
	/* One that the new ldpd has not asked for has no ID. */
	if (!a->config.id && !b->config.id)
		return numcmp(a->config.exit_label, b->config.exit_label)
			       ?: numcmp(a->config.ifindex, b->config.ifindex);
	return numcmp(a->config.id, b->config.id);
}

DECLARE_RBTREE_UNIQ(circuits, struct circuit, item, circuit_cmp);

static struct circuits_head circuits = INIT_RBTREE_UNIQ(circuits);
static struct pw_counts_msg counts = { EXT_ZAPI_CIRCUIT_COUNTS };
static struct event *counts_event;

/* Answers */

static void send_counts(struct event *event)
{
	ext_ldpd_send(&counts);
	event_cancel(&counts_event);
	counts.count = 0;
}

static void add_counts(struct circuit *circuit)
{
	const uint64_t *now = circuit->parts[FORMAT].wish.seen.counters;

	if (!circuit->config.id || memcmp(now, circuit->told, sizeof(circuit->told)) == 0)
		return;
	counts.circuits[counts.count].id = circuit->config.id;
	for (size_t i = 0; i < PW_COUNTERS; i++) {
		counts.circuits[counts.count].gains[i] = now[i] - MIN(circuit->told[i], now[i]);
		circuit->told[i] = now[i];
	}
	if (++counts.count == array_size(counts.circuits))
		send_counts(NULL);
	else
		event_add_event(zrouter.master, send_counts, NULL, 0, &counts_event);
}

static void answer(struct circuit *circuit)
{
	struct pw_circuit_msg *config = &circuit->config;
	const char *obstacle = pw_pair_obstacle();
	bool complete = pw_pair_is_answered(), stray;

	for (size_t i = 0; i < PARTS; i++) {
		complete &= circuit->parts[i].wish.answered;
		obstacle = obstacle ? obstacle : circuit->parts[i].wish.obstacle;
	}
	stray = config->bridged && !circuit->parts[FLAGS].wish.seen.peer;
	obstacle = obstacle ? obstacle : "";
	if (!complete || !config->id ||
	    (circuit->answered && stray == config->stray && strmatch(obstacle, config->obstacle)))
		return;
	circuit->answered = true;
	config->stray = stray;
	strlcpy(config->obstacle, obstacle, sizeof(config->obstacle));
	ext_ldpd_send(config);
}

static void set_bridge(struct circuit *circuit, ifindex_t bridge)
{
	pw_learned_follow(circuit->bridge, bridge);
	circuit->bridge = bridge;
}

static void part_changed(struct ext_wish *wish)
{
	struct circuit *circuit = container_of(wish, struct part, wish)->circuit;

	if (circuit->config.bridged)
		set_bridge(circuit, circuit->parts[FLAGS].wish.seen.peer);
	add_counts(circuit);
	answer(circuit);
}

static int pair_changed(void)
{
	struct circuit *circuit;

	frr_each (circuits, &circuits, circuit)
		answer(circuit);
	return 0;
}

/* Declarations */

static void declare_format(struct circuit *circuit)
{
	const struct pw_circuit_msg *config = &circuit->config;
	bool flow_out = CHECK_FLAG(config->options, PW_FLOW_LABEL_OUT);
	uint32_t words = 1 + !!CHECK_FLAG(config->options, PW_CONTROL_WORD);
	struct pw_format format = {
		.options = config->options,
		.room = config->room,
		.top = mpls_lse_encode(config->entry_label, UINT8_MAX, 0, !flow_out),
		.words_out = words + flow_out,
		.words_in = words + !!CHECK_FLAG(config->options, PW_FLOW_LABEL_IN),
		.ifindex = config->ifindex,
		.bridged = config->bridged,
	};

	ext_want_entry(&circuit->parts[FORMAT].wish, &pseudowires_map, &config->exit_label,
		       &format);
}

static void circuit_new(const struct pw_circuit_msg *config)
{
	struct circuit *circuit = XCALLOC(MTYPE_EXT_CIRCUIT, sizeof(*circuit));
	struct part *parts = circuit->parts;

	circuit->config = *config;
	circuits_add(&circuits, circuit);
	for (size_t i = 0; i < PARTS; i++)
		parts[i] = (struct part){ { part_changed }, circuit };

	pw_pair_open();
	declare_format(circuit);
	ext_want_entry(&parts[LABEL].wish, &circuits_map, &config->ifindex, &config->exit_label);
	ext_want_step(&parts[STEP].wish, config->ifindex,
		      &(struct ext_port_step){ EXT_STEP_CIRCUIT, config->bridged });
	if (config->bridged)
		ext_want_isolated(&parts[FLAGS].wish, config->ifindex);
	else
		ext_want_promiscuous(&parts[FLAGS].wish, config->ifindex);
}

static void circuit_free(struct circuit *circuit)
{
	for (size_t i = 0; i < PARTS; i++)
		ext_wish_drop(&circuit->parts[i].wish);
	if (circuit->config.bridged && !(retain_mode && zebra_router_in_shutdown()))
		pw_bridge_flush(circuit->config.ifindex);
	set_bridge(circuit, 0);
	circuits_del(&circuits, circuit);
	XFREE(MTYPE_EXT_CIRCUIT, circuit);
	if (!circuits_count(&circuits))
		pw_pair_close();
}

static void renumber(struct circuit *circuit, uint32_t id)
{
	circuits_del(&circuits, circuit);
	circuit->config.id = id;
	circuit->answered = false;
	circuits_add(&circuits, circuit);
}

/* Gives the earlier ldpd's circuit if that is the same, and removes any that is in the way. */
static struct circuit *adopt(const struct pw_circuit_msg *config)
{
	struct circuit key = { .config.ifindex = config->ifindex,
			       .config.exit_label = config->exit_label };
	struct circuit *circuit = circuits_find(&circuits, &key);

	if (circuit && circuit->config.bridged == config->bridged &&
	    circuit->config.entry_label == config->entry_label) {
		renumber(circuit, config->id);
		answer(circuit);
		return circuit;
	}
	frr_each_safe (circuits, &circuits, circuit) {
		if (circuit->config.id)
			break;
		if (circuit->config.ifindex == config->ifindex ||
		    circuit->config.exit_label == config->exit_label)
			circuit_free(circuit);
	}
	return NULL;
}

static void circuit_received(const void *message)
{
	struct circuit key = { .config = *(const struct pw_circuit_msg *)message };
	struct circuit *circuit = circuits_find(&circuits, &key);

	if (!circuit && key.config.ifindex)
		circuit = adopt(&key.config);
	if (circuit && key.config.ifindex) {
		if (circuit->config.bridged && circuit->config.room && !key.config.room &&
		    !circuit->inherited)
			pw_bridge_flush(circuit->config.ifindex);
		circuit->config.options = key.config.options;
		circuit->config.room = key.config.room;
		if (key.config.room || !circuit->inherited)
			declare_format(circuit);
	} else if (circuit && circuit->inherited) {
		renumber(circuit, 0);
	} else if (circuit) {
		circuit_free(circuit);
	} else if (key.config.ifindex && mpls_enabled) {
		circuit_new(&key.config);
	}
}

static void mark(void)
{
	struct circuit *circuit;

	while ((circuit = circuits_last(&circuits)) && circuit->config.id) {
		circuit->inherited = true;
		renumber(circuit, 0);
	}
}

static void sweep(void)
{
	struct circuit *circuit;

	frr_each_safe (circuits, &circuits, circuit) {
		circuit->inherited = false;
		if (circuit->config.id)
			declare_format(circuit);
		else
			circuit_free(circuit);
	}
}

static int age(enum ext_staleness what)
{
	if (what == EXT_DROP_STALE) {
		sweep();
		return 0;
	}
	event_cancel(&counts_event);
	counts.count = 0;
	if (what == EXT_MARK_STALE)
		mark();
	while (what == EXT_DROP_ALL && circuits_count(&circuits))
		circuit_free(circuits_first(&circuits));
	return 0;
}

static void init(void)
{
	ext_ldpd_listen(EXT_ZAPI_CIRCUIT, circuit_received);
	ext_ldpd_listen(EXT_ZAPI_BRIDGE_FORGET, pw_bridge_forget);
	hook_register(pw_pair_changed, pair_changed);
	hook_register(ext_aging, age);
}

static const struct ext_zebra_plugin plugin = { .init = init };
EXT_ZEBRA_PLUGIN(plugin);
