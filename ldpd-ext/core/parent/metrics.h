// SPDX-License-Identifier: GPL-2.0-or-later
/* Prometheus's text format, made from the lists of state. */

#ifndef _LDP_EXT_CORE_PARENT_METRICS_H
#define _LDP_EXT_CORE_PARENT_METRICS_H

#include "lib/command.h"

#include "ldpd/ext/core/parent/parent.h"

struct ext_metric {
	/* It follows "ldp_". One that ends in "_total" is a counter, and any other a gauge. */
	const char *name, *help;
	/* The row's member that has the value */
	const char *member;
	/*
	 * With this, the value is whether the member has this text. A member that is missing has
	 * "".
	 */
	const char *equals;
	/* With these, only the rows that have this text in that member count. */
	const char *where, *is;
	/* The value is whether the member differs from "equals". */
	bool inverted;
};

/* A feature's lists end with a NULL name, and so do their metrics. */
struct ext_metric_list {
	const char *list;
	const struct ext_metric *metrics;
	/* The members that tell one row from another */
	const char *labels[2];
	/* It has a row for each FEC. */
	bool only_if_asked;
};

/* With a feature of NULL, they are the core's. */
extern void ext_metrics_add(const struct ext_feature *feature, const struct ext_metric_list *lists);
extern int ext_metrics_show(struct vty *vty, bool with_fecs);

#endif /* _LDP_EXT_CORE_PARENT_METRICS_H */
