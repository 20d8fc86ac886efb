// SPDX-License-Identifier: GPL-2.0-or-later
/* Labelled nexthops. */

#include <zebra.h>

#include "ldpd/ldp.h"

#include "ldpd/ext/core/common/nexthop.h"

bool ext_nexthop_add_label(struct ext_nexthop *nexthop, uint32_t label)
{
	if (label == MPLS_LABEL_IMPLICIT_NULL || label == NO_LABEL)
		return true;
	if (nexthop->label_count == array_size(nexthop->labels))
		return false;
	nexthop->labels[nexthop->label_count++] = label;
	return true;
}
