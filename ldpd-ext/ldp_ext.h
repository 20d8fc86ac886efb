// SPDX-License-Identifier: GPL-2.0-or-later
/* All that FRR's own files know of the LDP extensions. */

#ifndef _LDP_EXT_H
#define _LDP_EXT_H

struct cmd_element;
struct frr_yang_module_info;

/* ldpd */
extern const struct frr_yang_module_info frr_ldp_ext_info;
extern void ldp_ext_parent_init(void);
extern void ldp_ext_ldpe_init(void);
extern void ldp_ext_lde_init(void);

/* mgmtd */
extern const struct frr_yang_module_info frr_ldp_ext_cli_info;
extern void ldp_ext_cli_init(void);

/* vtysh */
extern void ldp_ext_vtysh_nodes(void);
extern void ldp_ext_vtysh_commands(const struct cmd_element *end_cmd);

#endif /* _LDP_EXT_H */
