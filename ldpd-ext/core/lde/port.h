// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Customers' ports, which zebra keeps closed to all but their own services. They go by their names,
 * and depend on the configuration and not on whether a service is up.
 */

#ifndef _LDP_EXT_CORE_LDE_PORT_H
#define _LDP_EXT_CORE_LDE_PORT_H

#include "ldpd/ext/core/common/label_set.h"
#include "ldpd/ext/core/lde/lde.h"

/* Each feature then names all of its ports, with the functions below. */
DECLARE_HOOK(ext_ports_wanted, (), ());

/* Returns the port's message, which a border adds to. */
extern struct ext_port_msg *ext_port_claim(const char *name, enum ext_role role);
/* For a port that has been claimed. The uses have a bit for each enum ext_use. */
extern void ext_port_allow(const char *name, uint32_t low, uint32_t high, unsigned int uses);
/* No untrusted neighbor may send these labels. */
extern void ext_ports_forbid(uint32_t low, uint32_t high);

/* Calls the hook soon. The core does so after each change of the configuration. */
extern void ext_ports_review(void);

/* Of the ports that have this role, or UINT32_MAX */
extern uint32_t ext_ports_least_mtu(enum ext_role role);

/* Until then, a new ldpd may lack some of its configuration. */
extern bool ext_ports_are_complete(void);

/* For border.c: the labels that LDP has given, or NULL if the port has not been claimed */
extern struct ext_label_set_head *ext_port_given(const char *name);
extern void ext_ports_send_given(void);

/* For events/ */
extern void ext_ports_configure(void);
extern void ext_ports_replay(void);
extern void ext_ports_state(struct ext_state *state);
extern void ext_ports_init(void);
extern void ext_ports_fini(void);

#endif /* _LDP_EXT_CORE_LDE_PORT_H */
