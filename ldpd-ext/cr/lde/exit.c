// SPDX-License-Identifier: GPL-2.0-or-later
/* The interfaces at which soft permanent LSPs end, and the labels in use on each. */

#include <zebra.h>

#include "lib/darr.h"

#include "ldpd/ext/core/lde/config.h"
#include "ldpd/ext/cr/lde/cr.h"

PREDECL_RBTREE_UNIQ(exits);

/* The two halves of a reroute share it. */
struct cr_exit {
	struct exits_item item;
	char interface[IFNAMSIZ];
	uint32_t label;
	struct cr_id id;
	uint32_t users;
};

static int exit_cmp(const struct cr_exit *a, const struct cr_exit *b)
{
	return a->label != b->label ? numcmp(a->label, b->label)
				    : strcmp(a->interface, b->interface);
}

DECLARE_RBTREE_UNIQ(exits, struct cr_exit, item, exit_cmp);

static struct exits_head exits = INIT_RBTREE_UNIQ(exits);

static struct cr_error not_available(const char *detail)
{
	return (struct cr_error){ ext_codepoint(EXT_CP_LABEL_VALUE_NOT_AVAILABLE),
				  .detail = detail };
}

struct cr_error cr_exit_check(const struct cr_exit *exit, struct ext_prefix *gateway)
{
	const struct cr_terminate_config *terminate;

	darr_foreach_p (cr_config.terminates, terminate) {
		if (!strmatch(terminate->interface, exit->interface))
			continue;
		if (exit->label < terminate->low || exit->label > terminate->high)
			return not_available("the label is outside the range of \"terminate\"");
		*gateway = terminate->nexthop;
		return (struct cr_error){};
	}
	return not_available("no \"terminate\" names the interface of the last hop");
}

struct cr_error cr_exit_take(struct cr_outsegment *out, const struct cr_msg *request,
			     struct cr_choice *choice)
{
	const struct ext_interface *interface = ext_interface_within(&choice->last_hop);
	struct cr_exit key = { .label = request->label, .id = request->lspid }, *exit;
	struct cr_error error;

	if (request->has_foreign_label)
		return not_available("Linux has no ATM or Frame Relay labels");
	if (!interface || !ext_prefix_is_host(&choice->last_hop))
		return not_available("the last hop is not the address of an interface");
	strlcpy(key.interface, interface->name, sizeof(key.interface));
	choice->ways[0] = (struct cr_way){ .link.ifindex = interface->ifindex };
	choice->count = 1;
	error = cr_exit_check(&key, &choice->ways[0].link.gateway);
	if (error.status)
		return error;

	exit = exits_find(&exits, &key);
	if (exit && cr_id_cmp(&exit->id, &key.id) != 0)
		return not_available("another LSP has the label");
	if (!exit) {
		exit = XMALLOC(MTYPE_CR_LSP, sizeof(*exit));
		*exit = key;
		exits_add(&exits, exit);
	}
	exit->users++;
	out->exit = exit;
	out->label = exit->label;
	return error;
}

void cr_exit_free(struct cr_outsegment *out)
{
	if (!out->exit || --out->exit->users)
		return;
	exits_del(&exits, out->exit);
	XFREE(MTYPE_CR_LSP, out->exit);
}
