// SPDX-License-Identifier: GPL-2.0-or-later
/* Reads the state of the resources' BFD sessions as zebra passes it on, whatever ldpd is doing. */

#include <zebra.h>

#include "lib/bfd.h"
#include "zebra/zebra_ptm.h"

#include "ldpd/ext/protect/zebra/protect.h"

DEFINE_HOOK(bfd_heard, (struct resource *resource, bool up, bool down), (resource, up, down));

/* bfdd's ptm_bfd_notify() has the format. */
static int update_received(struct stream *s)
{
	uint8_t family, length, bytes[IPV6_MAX_BYTELEN];
	struct resource *resource;
	struct ext_prefix address;
	uint32_t ifindex, status;

	if (!resources_count(&resources) || !stream_getl2(s, &ifindex) ||
	    !stream_getc2(s, &family) || (family != AF_INET && family != AF_INET6) ||
	    !stream_get2(bytes, s, ext_host_bits(family) / 8) || !stream_getc2(s, &length) ||
	    !stream_getl2(s, &status))
		return 0;
	ext_prefix_set_host(&address, family, bytes);
	frr_each (resources, &resources, resource)
		if (resource->config.ifindex == (ifindex_t)ifindex &&
		    ext_prefix_cmp(&resource->config.bfd, &address) == 0)
			hook_call(bfd_heard, resource, status == BFD_STATUS_UP,
				  status == BFD_STATUS_DOWN);
	return 0;
}

void bfd_listen(void)
{
	hook_register(zebra_bfd_update, update_received);
}
