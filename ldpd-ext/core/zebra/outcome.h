// SPDX-License-Identifier: GPL-2.0-or-later
/* What the kernel has made of each label, which lde is told. */

#ifndef _LDP_EXT_CORE_ZEBRA_OUTCOME_H
#define _LDP_EXT_CORE_ZEBRA_OUTCOME_H

#include "ldpd/ext/core/common/outcome.h"
#include "ldpd/ext/core/zebra/zebra.h"

extern enum ext_outcome ext_label_outcome(mpls_label_t label);
extern void ext_label_set_outcome(mpls_label_t label, enum ext_outcome outcome);

/* The kernel has refused to install, change or delete it. */
DECLARE_HOOK(ext_label_refused, (mpls_label_t label), (label));
/* An ldpd that has an extension on has asked for its first report. */
DECLARE_HOOK(ext_reports_started, (), ());

#endif /* _LDP_EXT_CORE_ZEBRA_OUTCOME_H */
