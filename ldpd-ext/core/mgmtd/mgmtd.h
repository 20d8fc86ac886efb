// SPDX-License-Identifier: GPL-2.0-or-later
/* mgmtd: it runs the configuration commands, which do nothing but edit the YANG tree. */

#ifndef _LDP_EXT_CORE_MGMTD_MGMTD_H
#define _LDP_EXT_CORE_MGMTD_MGMTD_H

#include "lib/command.h"
#include "lib/northbound_cli.h"
#include "lib/yang_wrappers.h"

#include "ldpd/ext/core/common/plugin.h"

#ifdef EXT_PROCESS
#error "This file has the header of another process already"
#endif
#define EXT_PROCESS "mgmtd"

struct ext_mgmtd_plugin {
	/* Its configuration commands, and how each is printed */
	void (*install_commands)(void);
};

#define EXT_PLUGINS ext_mgmtd_plugins
extern const struct ext_mgmtd_plugin *EXT_PLUGINS[EXT_MAX_FEATURES + 1];

#define EXT_MGMTD_PLUGIN(plugin) EXT_REGISTER(EXT_PLUGINS, plugin)

#define EXT_ROOT_XPATH "/frr-ldp-ext:ldp-extensions"

/* The schema of a path below that */
extern struct nb_node *ext_cli_node(const char *path);
/* The node of an absolute path with all its keys, or NULL. The tree may be NULL. */
extern struct lyd_node *ext_cli_find(const struct lyd_node *tree, const char *path);

static inline const struct nb_callbacks *ext_cli_callbacks(const struct lyd_node *node)
{
	return &((const struct nb_node *)node->schema->priv)->cbs;
}

/* Whether the node, of any module, is printed as a block of lines */
static inline bool ext_cli_is_block(const struct lyd_node *node)
{
	return ext_cli_callbacks(node)->cli_show && ext_cli_callbacks(node)->cli_show_end;
}


typedef void ext_cli_show_fn(struct vty *vty, const struct lyd_node *dnode, bool show_defaults);

/* The path starts below ldp-extensions. */
extern void ext_cli_show(const char *path, ext_cli_show_fn *show);
/* Prints a line, or with no newline the start of one, indented for the block that has the node. */
extern void ext_cli_line(struct vty *vty, const struct lyd_node *dnode, const char *format, ...)
	PRINTFRR(3, 4);
/* Prints " name value" if the node has that leaf, other than by default. */
extern void ext_cli_option(struct vty *vty, const struct lyd_node *dnode, const char *name);
/* Shows a leaf as "name value". */
extern ext_cli_show_fn ext_cli_show_leaf;
/* Shows a boolean leaf that is true as "name". */
extern ext_cli_show_fn ext_cli_show_flag;

/* Queues a leaf's value, or with NULL its removal. */
extern void ext_cli_set(struct vty *vty, const char *xpath, const char *value);
/* Sets or removes one leaf of the current block. */
extern int ext_cli_apply_leaf(struct vty *vty, const char *name, bool no, const char *value);

/* The same for a 32-bit number, in decimal or in hexadecimal after 0x */
extern int ext_cli_apply_number(struct vty *vty, const char *name, bool no, const char *text);

/* Shows "bandwidth" and "police" for a list that uses the grouping "rate". */
extern void ext_cli_show_rate(const char *path);
/* Shows "description", "shutdown" and "class" for a list that uses the grouping "object". */
extern void ext_cli_show_object(const char *path);
/* Shows those, "path" and "destination" for a list that uses the grouping "tunnel". */
extern void ext_cli_show_tunnel(const char *path);

/*
 * Text as an XPath literal, valid until the next call. NULL, with a message, if it
 * cannot be one.
 */
extern const char *ext_cli_quote(struct vty *vty, const char *text);

/* For events/ */
extern void ext_cli_install_blocks(void);
extern void ext_cli_install_general(void);
extern void ext_cli_install_paths(void);
extern void ext_cli_install_services(void);
extern void ext_restart_init(void);

#endif /* _LDP_EXT_CORE_MGMTD_MGMTD_H */
