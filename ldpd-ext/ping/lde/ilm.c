// SPDX-License-Identifier: GPL-2.0-or-later
/* The kernel's label table, which RFC 8029 calls the Incoming Label Map. */

#include <zebra.h>

#include "ldpd/ext/ping/common/netlink.h"
#include "ldpd/ext/ping/lde/ping.h"

/* The kernel's list for the last label that was read, which may have a next hop several times */
static uint8_t slots[256];
static size_t slot_count;

static void add_nexthop(struct ext_nexthops *set, ifindex_t ifindex, const void *attributes,
			size_t len)
{
	struct ext_nexthop *nexthop = &set->at[set->count];
	struct ext_bytes labels;
	const struct rtvia *via;
	size_t via_len, index = 0;

	if (set->count == array_size(set->at) || slot_count == array_size(slots))
		return;
	memset(nexthop, 0, sizeof(*nexthop));
	nexthop->ifindex = ifindex;
	via = ping_attribute(attributes, len, RTA_VIA, &via_len);
	if (via && (via->rtvia_family == AF_INET || via->rtvia_family == AF_INET6))
		ext_prefix_set_host(&nexthop->gateway, via->rtvia_family, via->rtvia_addr);
	labels.at = ping_attribute(attributes, len, RTA_NEWDST, &labels.len);
	while (labels.len >= sizeof(uint32_t))
		ext_nexthop_add_label(nexthop, ECHO_LABEL(ext_get32(&labels)));

	/* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): both began as zeros */
	while (memcmp(&set->at[index], nexthop, sizeof(*nexthop)) != 0)
		index++;
	set->count += index == set->count;
	slots[slot_count++] = index;
}

bool ilm_get(uint32_t label, struct ext_nexthops *set)
{
	struct rtmsg header = { AF_MPLS, .rtm_dst_len = 20, .rtm_flags = RTM_F_FIB_MATCH };
	mpls_lse_t entry = mpls_lse_encode(label, 0, 0, 1);
	const struct rtnexthop *hop;
	const struct rtmsg *route;
	const ifindex_t *ifindex;
	size_t len, size;

	set->count = slot_count = 0;
	route = ping_netlink(RTM_GETROUTE, 0, &header, sizeof(header), RTA_DST, &entry,
			     sizeof(entry), &len);
	if (!route)
		return false;
	ifindex = ping_attribute(route + 1, len, RTA_OIF, &size);
	if (ifindex && !(route->rtm_flags & (RTNH_F_DEAD | RTNH_F_LINKDOWN)))
		add_nexthop(set, *ifindex, route + 1, len);
	for (hop = ping_attribute(route + 1, len, RTA_MULTIPATH, &size); size >= sizeof(*hop);
	     size -= RTNH_ALIGN(hop->rtnh_len), hop = RTNH_NEXT(hop))
		if (!(hop->rtnh_flags & (RTNH_F_DEAD | RTNH_F_LINKDOWN)))
			add_nexthop(set, hop->rtnh_ifindex, hop + 1, hop->rtnh_len - sizeof(*hop));
	return true;
}

static const char *device_of(const struct ext_nexthop *nexthop)
{
	const struct ext_interface *interface = ext_interface_by_index(nexthop->ifindex);

	return interface ? interface->name : "";
}

bool ilm_is_local(const struct ext_nexthops *set)
{
	return set->count == 1 && !set->at[0].label_count && strmatch(device_of(&set->at[0]), "lo");
}

/* Linux hashes with Jenkins's lookup3. FRR's jhash is the earlier lookup2. */

static uint32_t rotate(uint32_t word, int bits)
{
	return word << bits | word >> (32 - bits);
}

static uint32_t lookup3(const uint32_t *words, size_t count, uint32_t seed)
{
	static const int mixing[] = { 4, 6, 8, 16, 19, 4 },
			 ending[] = { 14, 11, 25, 16, 4, 14, 24 };
	uint32_t start = 0xdeadbeefU + 4 * (uint32_t)count + seed, v[] = { start, start, start };

	for (size_t i = 0; i < MIN(count, array_size(v)); i++)
		v[i] += words[i];
	for (size_t i = 0; count > array_size(v) && i < array_size(mixing); i++) {
		uint32_t *before = &v[(i + 2) % 3];

		v[i % 3] = (v[i % 3] - *before) ^ rotate(*before, mixing[i]);
		*before += v[(i + 1) % 3];
	}
	if (count > array_size(v))
		v[0] += words[3];
	for (size_t i = 0; i < array_size(ending); i++)
		v[(i + 2) % 3] = (v[(i + 2) % 3] ^ v[(i + 1) % 3]) -
				 rotate(v[(i + 1) % 3], ending[i]);
	return v[2];
}

static uint32_t hash_addresses(const struct echo_packet *packet, uint32_t hash)
{
	uint32_t words[4];

	if (packet->source.family == AF_INET) {
		words[0] = echo_destination_bits(&packet->source);
		words[1] = echo_destination_bits(&packet->destination);
		words[2] = IPPROTO_UDP;
		return lookup3(words, 3, hash);
	}
	hash = lookup3(memcpy(words, packet->source.addr, sizeof(words)), 4, hash);
	hash = lookup3(memcpy(words, packet->destination.addr, sizeof(words)), 4, hash);
	return lookup3(&(uint32_t){ packet->hop_by_hop ? IPPROTO_HOPOPTS : IPPROTO_UDP }, 1, hash);
}

unsigned int ilm_choice(const struct echo_packet *packet, unsigned int top, unsigned int count)
{
	uint32_t hash = 0;

	for (unsigned int i = top; i < MIN(packet->label_count, top + EXT_HASHED_LABELS); i++) {
		uint32_t label = ECHO_LABEL(packet->entries[i]);

		if (IS_MPLS_UNRESERVED_LABEL(label))
			hash = lookup3(&label, 1, hash);
		if (i + 1 == packet->label_count && !packet->channel)
			hash = hash_addresses(packet, hash);
	}
	return slot_count ? slots[hash % slot_count] % count : 0;
}
