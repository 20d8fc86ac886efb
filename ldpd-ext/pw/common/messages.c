// SPDX-License-Identifier: GPL-2.0-or-later
/* The forms of the messages about circuits and AII routes. */

#include <zebra.h>

#include "ldpd/ext/pw/common/bgp.h"
#include "ldpd/ext/pw/common/messages.h"

static void code_circuit(struct ext_coder *coder, void *message)
{
	struct pw_circuit_msg *circuit = message;

	ext_code(coder, circuit->id, 4);
	ext_code(coder, circuit->ifindex, 4);
	ext_code(coder, circuit->bridged, 1);
	ext_code(coder, circuit->entry_label, 4);
	ext_code(coder, circuit->exit_label, 4);
	ext_code(coder, circuit->options, 4);
	ext_code(coder, circuit->room, 4);
	ext_code(coder, circuit->stray, 1);
	ext_code_text(coder, circuit->obstacle, sizeof(circuit->obstacle));
}

static void code_counts(struct ext_coder *coder, void *message)
{
	struct pw_counts_msg *counts = message;
	size_t count = ext_code_count(coder, counts->count, counts->circuits);

	for (size_t i = 0; i < count; i++) {
		ext_code(coder, counts->circuits[i].id, 4);
		for (size_t j = 0; j < PW_COUNTERS; j++)
			ext_code(coder, counts->circuits[i].gains[j], 8);
	}
}

static void code_hold(struct ext_coder *coder, void *message)
{
	struct pw_hold_msg *hold = message;

	ext_code(coder, hold->ifindex, 4);
	ext_code(coder, hold->held, 1);
}

static void code_forget(struct ext_coder *coder, void *message)
{
	struct pw_forget_msg *forget = message;
	size_t count = ext_code_count(coder, forget->count, forget->addresses);

	ext_code_bytes(coder, forget->addresses, count * ETH_ALEN);
	ext_code(coder, forget->port, 4);
	ext_code(coder, forget->others, 1);
}

static void code_lost(struct ext_coder *coder, void *message)
{
	struct pw_lost_msg *lost = message;
	size_t count = ext_code_count(coder, lost->count, lost->addresses);

	ext_code_bytes(coder, lost->addresses, count * ETH_ALEN);
	ext_code_text(coder, lost->port, sizeof(lost->port));
}

static void code_routes(struct ext_coder *coder, void *message)
{
	struct pw_bgp_msg *batch = message;
	size_t count = ext_code_count(coder, batch->count, batch->routes);

	for (struct pw_bgp_route *each = batch->routes; each < batch->routes + count; each++) {
		ext_code_bytes(coder, each->nlri.rd.bytes, PW_RD_LEN);
		ext_code_bytes(coder, each->nlri.prefix.aii.bytes, AII_LEN);
		ext_code(coder, each->nlri.prefix.len, 1);
		ext_code_within(coder, each->nlri.prefix.len, AII_BITS);
		ext_code_prefix(coder, &each->next_hop);
	}
	ext_code(coder, batch->signal, 1);
	ext_code(coder, batch->last, 1);
}

EXT_ZAPI_FORM(EXT_ZAPI_CIRCUIT, pw_circuit_msg, code_circuit);
EXT_ZAPI_FORM(EXT_ZAPI_CIRCUIT_COUNTS, pw_counts_msg, code_counts);
EXT_ZAPI_FORM(EXT_ZAPI_HOLD_PORT, pw_hold_msg, code_hold);
EXT_ZAPI_FORM(EXT_ZAPI_BRIDGE_FORGET, pw_forget_msg, code_forget);
EXT_ZAPI_FORM(EXT_ZAPI_BRIDGE_LOST, pw_lost_msg, code_lost);
EXT_ZAPI_FORM(EXT_ZAPI_AII_EXPORT, pw_bgp_msg, code_routes);
EXT_ZAPI_FORM(EXT_ZAPI_AII_IMPORT, pw_bgp_msg, code_routes);
