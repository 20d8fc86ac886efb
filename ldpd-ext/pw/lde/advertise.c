// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Our own AII prefixes, in Address messages: the draft's section 4.1.1. Learned ones
 * never go out.
 */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/config.h"
#include "ldpd/ext/pw/lde/pw.h"

/* Sorted darrs: the prefixes of "advertise", and those with the circuits that they do not cover */
static struct aii_prefix *configured, *advertised;

static bool contains(const struct aii_prefix *set, const struct aii_prefix *prefix)
{
	return set && bsearch(prefix, set, darr_len(set), sizeof(*set), aii_prefix_cmp);
}

static void sort(struct aii_prefix *set)
{
	size_t kept = 0;

	if (!set)
		return;
	qsort(set, darr_len(set), sizeof(*set), aii_prefix_cmp);
	for (size_t i = 0; i < darr_len(set); i++)
		if (!kept || aii_prefix_cmp(&set[kept - 1], &set[i]) != 0)
			set[kept++] = set[i];
	darr_setlen(set, kept);
}

bool pw_advertise_covers(const struct aii *aii)
{
	for (unsigned int len = 1; configured && len <= AII_BITS; len++) {
		struct aii_prefix prefix = aii_prefix_of(aii->bytes, len);

		if (aii_length_is_valid(len) && contains(configured, &prefix))
			return true;
	}
	return false;
}

static void send_prefixes(const struct ext_peer *peer, uint16_t type, const struct aii_prefix *set)
{
	size_t room = peer->max_pdu_len - LDP_HDR_SIZE - LDP_MSG_SIZE;

	for (size_t done = 0; done < darr_len(set);) {
		done += pw_encode_addresses(ext_msg_begin(), ext_codepoints(), set + done,
					    darr_len(set) - done, room);
		ext_peer_send(peer, &pw_feature, type, 0);
	}
}

/* Sends what is in the first set and not in the second. */
static void send_difference(uint16_t type, const struct aii_prefix *set,
			    const struct aii_prefix *except)
{
	struct aii_prefix *difference = NULL;
	const struct aii_prefix *prefix;

	darr_foreach_p (set, prefix)
		if (!contains(except, prefix))
			darr_push(difference, *prefix);
	ext_peer_each (peer)
		if (pw_peer(peer) && pw_peer(peer)->has_our_prefixes)
			send_prefixes(peer, type, difference);
	darr_free(difference);
}

void pw_advertise_configure(void)
{
	struct aii_prefix *wanted = NULL, *prefix;
	const struct pw_circuit_config *circuit;

	darr_free(configured);
	darr_foreach_p (pw_config.advertised, prefix) {
		*darr_append_mt(configured, MTYPE_PSEUDOWIRE) = *prefix;
		*darr_append_mt(wanted, MTYPE_PSEUDOWIRE) = *prefix;
	}
	sort(configured);

	darr_foreach_p (pw_config.circuits, circuit)
		if (circuit->local_aii && !pw_advertise_covers(&circuit->local))
			*darr_append_mt(wanted, MTYPE_PSEUDOWIRE) =
				(struct aii_prefix){ circuit->local, AII_BITS };
	sort(wanted);

	/* The new first, so that an AII that moves to another prefix always has a route */
	send_difference(MSG_TYPE_ADDR, wanted, advertised);
	send_difference(MSG_TYPE_ADDRWITHDRAW, advertised, wanted);
	darr_free(advertised);
	advertised = wanted;
}

void pw_advertise_review(struct ext_peer *peer)
{
	struct pw_peer *state = pw_peer(peer);
	bool capable = ext_peer_offers(peer, &pw_feature), wanted = capable && peer->targeted;

	if (wanted == state->has_our_prefixes)
		return;
	state->has_our_prefixes = wanted;

	/* A peer that has withdrawn the capability has dropped them already. */
	if (capable || !ext_peer_accepts(peer, &pw_feature))
		send_prefixes(peer, wanted ? MSG_TYPE_ADDR : MSG_TYPE_ADDRWITHDRAW, advertised);
}

const struct aii_prefix *pw_advertised(void)
{
	return advertised;
}
