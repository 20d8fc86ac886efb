// SPDX-License-Identifier: GPL-2.0-or-later
/* All that FRR's own files know of the LDP extensions. */

#ifndef _LDP_EXT_H
#define _LDP_EXT_H

struct cmd_element;
struct frr_daemon_info;
struct frr_yang_module_info;
struct vty;

/* ldpd */
extern const struct frr_yang_module_info frr_ldp_ext_info;
extern void ldp_ext_parent_init(void);
extern void ldp_ext_ldpe_init(void);
extern void ldp_ext_lde_init(void);

/* mgmtd */
extern const struct frr_yang_module_info frr_ldp_ext_cli_info;
extern void ldp_ext_cli_init(void);
#define LDP_EXT_CHECK_OPTION "--check-for-vtysh"
extern int ldp_ext_check_main(struct frr_daemon_info *daemon);

/* vtysh */
extern void ldp_ext_vtysh_nodes(void);
extern void ldp_ext_vtysh_commands(const struct cmd_element *end_cmd);
extern bool ldp_ext_vtysh_enter_broken_block(struct vty *vty, uint32_t line_number);
extern bool ldp_ext_vtysh_start_check(void);
extern bool ldp_ext_vtysh_may_save(struct vty *vty);
extern bool ldp_ext_vtysh_could_load(const char *path);

#endif /* _LDP_EXT_H */
