// SPDX-License-Identifier: GPL-2.0-or-later
/* Keeps the parent's reports of the interfaces. */

#include <zebra.h>

#include "ldpd/ext/core/lde/interface.h"

DEFINE_MTYPE_STATIC(LDP_EXT, INTERFACE, "Interface");

static int interface_cmp(const struct ext_interface *a, const struct ext_interface *b)
{
	return strcmp(a->name, b->name);
}

DECLARE_RBTREE_UNIQ(ext_interfaces, struct ext_interface, item, interface_cmp);

/* After a rename, the old name has the same index and is down. The one that is up comes first. */
static int ifindex_cmp(const struct ext_interface *a, const struct ext_interface *b)
{
	return numcmp(a->ifindex, b->ifindex) ?: numcmp(b->up, a->up) ?: interface_cmp(a, b);
}

DECLARE_RBTREE_UNIQ(ext_ifindexes, struct ext_interface, index_item, ifindex_cmp);

static struct ext_interfaces_head interfaces = INIT_RBTREE_UNIQ(interfaces);
static struct ext_ifindexes_head ifindexes = INIT_RBTREE_UNIQ(ifindexes);

const struct ext_interface *ext_interface_by_name(const char *name)
{
	struct ext_interface key;

	strlcpy(key.name, name, sizeof(key.name));
	return ext_interfaces_find(&interfaces, &key);
}

const struct ext_interface *ext_interface_by_index(ifindex_t ifindex)
{
	struct ext_interface key = { .ifindex = ifindex, .up = true };
	const struct ext_interface *found = ext_ifindexes_find_gteq(&ifindexes, &key);

	return found && found->ifindex == ifindex ? found : NULL;
}

const struct ext_interface *ext_interface_within(const struct ext_prefix *prefix)
{
	struct ext_interface *interface, *found = NULL;

	frr_each (ext_interfaces, &interfaces, interface)
		for (size_t i = 0; i < interface->address_count; i++)
			if (ext_prefix_covers(prefix, &interface->addresses[i].host) &&
			    (!found || interface->up))
				found = interface;
	return found;
}

const struct ext_interface *ext_interface_facing(const struct ext_prefix *address)
{
	struct ext_interface *interface, *found = NULL;
	uint8_t longest = 0;

	frr_each (ext_interfaces, &interfaces, interface) {
		for (size_t i = 0; i < interface->address_count; i++) {
			const struct ext_prefix *subnet = &interface->addresses[i].subnet;

			if (!ext_prefix_covers(subnet, address) ||
			    subnet->len + interface->up <= longest)
				continue;
			found = interface;
			longest = subnet->len + interface->up;
		}
	}
	return found;
}

const struct ext_interface *ext_interface_store(const struct ext_interface *report, size_t size)
{
	struct ext_interface *interface = memcpy(XMALLOC(MTYPE_INTERFACE, size), report, size);
	struct ext_interface *old = ext_interfaces_find(&interfaces, interface);

	interface->was_up = old && old->up;
	if (old) {
		ext_ifindexes_del(&ifindexes, old);
		ext_interfaces_del(&interfaces, old);
		XFREE(MTYPE_INTERFACE, old);
	}
	ext_ifindexes_add(&ifindexes, interface);
	ext_interfaces_add(&interfaces, interface);
	return interface;
}

void ext_interface_fini(void)
{
	struct ext_interface *interface;

	while ((interface = ext_interfaces_pop(&interfaces)))
		XFREE(MTYPE_INTERFACE, interface);
}
