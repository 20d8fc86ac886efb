// SPDX-License-Identifier: GPL-2.0-or-later
/* Keeps each program in its place among the operator's filters. */

#include <zebra.h>

#include "ldpd/ext/core/zebra/keeper/catcher.h"
#include "ldpd/ext/core/zebra/keeper/port.h"

/* A script that deletes a qdisc goes on to add its own, which fails if ours is back by then. */
#define GRACE_MS 700
/* tc gives a new filter the priority below the lowest one that is above this. */
#define AUTOMATIC 0x8000

#define CAUGHT_STEPS (EXT_STEPS_THAT_TAKE | EXT_STEPS_THAT_SCREEN)

PREDECL_RBTREE_UNIQ(ports);
PREDECL_DLIST(catching);

struct port {
	struct ports_item item;
	struct catching_item catching_item;
	ifindex_t ifindex;
	bool own_device, own_clsact;
	/* zebra is exiting, and its programs are to stay. */
	bool left;
	struct timeval lost_qdisc_at;
	struct side {
		const struct ext_loaded *program;
		struct ext_catcher catcher;
		/*
		 * The priority of a filter that comes first, and whether the catcher makes up for
		 * it
		 */
		uint16_t behind;
		bool caught;
		/*
		 * A filter of ours that was there at first is an earlier zebra's, with its qdisc.
		 */
		bool inherited;
	} sides[2];
};

static int port_cmp(const struct port *a, const struct port *b)
{
	return numcmp(a->ifindex, b->ifindex);
}

DECLARE_RBTREE_UNIQ(ports, struct port, item, port_cmp);
DECLARE_DLIST(catching, struct port, catching_item);

static struct ports_head ports = INIT_RBTREE_UNIQ(ports);
/* Those that have a bridge for a catcher */
static struct catching_head catching = INIT_DLIST(catching);
static const struct ext_kind step_kind;

static struct port *port_find(ifindex_t ifindex)
{
	struct port key;

	key.ifindex = ifindex;
	return ports_find(&ports, &key);
}

static struct port *port_get(ifindex_t ifindex)
{
	struct port *port = port_find(ifindex);
	struct ext_kernel_link link;

	if (port)
		return port;
	port = XCALLOC(MTYPE_EXT_KEEPER, sizeof(*port));
	port->ifindex = ifindex;
	port->own_device = !ext_link_read(&link, ifindex, NULL) && ext_device_is_ours(&link);
	link.ifindex = ifindex;
	for (size_t egress = 0; egress < array_size(port->sides); egress++)
		ext_catcher_init(&port->sides[egress].catcher, &link, egress);
	ports_add(&ports, port);
	return port;
}

static struct ext_program wanted_program(ifindex_t ifindex, bool egress)
{
	struct ext_program constants = {};
	const struct ext_kept *kept = NULL;

	while ((kept = ext_kept_next(ifindex, kept))) {
		const struct ext_port_step *step = kept->spec;

		if (kept->kind == &step_kind && step->egress == egress)
			constants.steps |= step->steps;
	}
	return constants;
}

/*
 * Ahead of the operator's filters that let packets pass, it takes a number that the next of them is
 * unlikely to get.
 */
static uint16_t priority_for(const struct port *port, uint32_t steps,
			     const struct ext_filters *found)
{
	uint16_t ours = found->ours.priority, other = found->first_other;

	if (port->own_device)
		return 1;
	if (CHECK_FLAG(steps, EXT_STEPS_THAT_SCREEN) && (!other || other > EXT_TC_LAST))
		other = AUTOMATIC;
	if (CHECK_FLAG(steps, EXT_STEPS_THAT_TAKE) || other <= 1 || other > EXT_TC_LAST)
		return EXT_TC_LAST;
	return ours && ours < other ? ours : MIN(other, AUTOMATIC - 1) * 3 / 4;
}

static const char *attach(struct port *port, const struct ext_filter *filter,
			  const struct ext_loaded *program, const struct ext_filters *found)
{
	int error = found->ours.priority ? EEXIST : ext_tc_add_clsact(port->ifindex);

	port->own_clsact |= !error;
	/* The operator's "ingress" qdisc will do as well, but it has no egress side. */
	if (error && error != EEXIST && (error != EINVAL || filter->parent == EXT_TC_EGRESS))
		return ext_cannot("add a clsact qdisc (needs sch_ingress)");
	if (!ext_tc_attach(filter, program, found))
		return NULL;
	return ext_cannot("add a tc filter of priority %u (needs cls_bpf)", filter->priority);
}

static void grace_over(struct event *event)
{
	ext_kepts_review((ifindex_t)(intptr_t)EVENT_ARG(event));
}

/* A filter for another protocol may have the priority that is wanted. */
static const char *place(struct port *port, struct ext_filter *filter, const struct side *side,
			 const struct ext_filters *found)
{
	uint16_t first = priority_for(port, side->program->constants.steps, found);
	const char *obstacle;

	filter->priority = first;
	while ((obstacle = attach(port, filter, side->program, found)) && first != EXT_TC_LAST &&
	       filter->priority > 1 && filter->priority + 8 > first)
		filter->priority--;
	return obstacle;
}

/* With no filter of ours, as in a shared block, the catcher does all the work. */
static const char *catch_frames(struct side *side, uint32_t wished, const char *obstacle)
{
	struct ext_program constants = side->program->constants;
	static char text[EXT_OBSTACLE_SIZE];
	const char *failure;

	side->caught = false;
	if ((!side->behind && !obstacle) || !CHECK_FLAG(constants.steps, CAUGHT_STEPS)) {
		ext_catcher_remove(&side->catcher);
		return obstacle;
	}
	strlcpy(text, obstacle ? obstacle : "", sizeof(text));
	failure = ext_catcher_mend(&side->catcher, constants);
	side->caught = !failure;
	if (failure)
		ext_catcher_remove(&side->catcher);
	if (obstacle && (failure || !CHECK_FLAG(wished, CAUGHT_STEPS)))
		return text;
	return CHECK_FLAG(wished, CAUGHT_STEPS) ? failure : NULL;
}

/* Returns the obstacle for the steps that are wished. */
static const char *mend_side(struct port *port, bool egress, uint32_t wished)
{
	struct ext_program constants = wanted_program(port->ifindex, egress);
	struct ext_filter filter = { port->ifindex, egress ? EXT_TC_EGRESS : EXT_TC_INGRESS,
				     .protocol = constants.steps & ~EXT_STEPS_FOR_LABELS
							 ? ETH_P_ALL
							 : ETH_P_MPLS_UC,
				     .handle = EXT_TC_HANDLE };
	struct side *side = &port->sides[egress];
	const struct ext_loaded *before = side->program;
	struct ext_filters found;
	const char *obstacle;

	side->program = constants.steps ? ext_program_get(&constants) : NULL;
	ext_program_put(&before);
	if (constants.steps && !side->program)
		return ext_cannot("load a BPF program");
	if (ext_tc_read(&filter, &found) && constants.steps)
		return ext_cannot("read the interface's filters");
	port->own_clsact |= found.ours.priority && !side->inherited;
	side->inherited = true;
	if (ext_keeper_inherits && found.ours.priority)
		return NULL;
	if (!constants.steps) {
		if (found.ours.priority)
			ext_tc_delete(&found.ours, "bpf");
		ext_catcher_remove(&side->catcher);
		return NULL;
	}

	obstacle = place(port, &filter, side, &found);
	side->behind = found.first_other < filter.priority ? found.first_other : 0;
	return catch_frames(side, wished, obstacle);
}

static void note_catcher(struct port *port)
{
	if (catching_anywhere(port))
		catching_del(&catching, port);
	if (port->sides[0].catcher.bridge.ifindex[0])
		catching_add_tail(&catching, port);
}

/* While the qdisc is left to a script, the catcher keeps a customer's port closed. */
static const char *mend_step(struct ext_kept *kept)
{
	const struct ext_port_step *step = kept->spec;
	struct port *port = port_get(kept->ifindex);
	struct side *side = &port->sides[step->egress];
	const char *obstacle = kept->obstacle;

	if (port->left)
		return obstacle;
	if (!kept->answered || monotime_since(&port->lost_qdisc_at, NULL) > GRACE_MS * 1000L)
		obstacle = mend_side(port, step->egress, step->steps);
	else if (!step->egress && side->program && CHECK_FLAG(step->steps, CAUGHT_STEPS))
		ext_catcher_mend(&side->catcher, side->program->constants);
	if (port->own_device && !port->sides[1].program)
		ext_tc_flush(port->ifindex, EXT_TC_EGRESS);
	note_catcher(port);
	kept->seen.value = side->caught && CHECK_FLAG(step->steps, CAUGHT_STEPS) ? 0 : side->behind;
	return obstacle;
}

static void free_if_unused(struct port *port)
{
	note_catcher(port);
	if (wanted_program(port->ifindex, false).steps || wanted_program(port->ifindex, true).steps)
		return;
	if (port->own_clsact && !port->left)
		ext_tc_drop_clsact(port->ifindex);
	for (size_t egress = 0; egress < array_size(port->sides); egress++) {
		ext_program_put(&port->sides[egress].program);
		ext_program_put(&port->sides[egress].catcher.program);
	}
	if (catching_anywhere(port))
		catching_del(&catching, port);
	ports_del(&ports, port);
	XFREE(MTYPE_EXT_KEEPER, port);
}

static void undo_step(struct ext_kept *kept)
{
	bool egress = ((const struct ext_port_step *)kept->spec)->egress;
	struct port *port = port_find(kept->ifindex);

	if (!port)
		return;
	port->left |= kept->left;
	if (!port->left)
		mend_side(port, egress, 0);
	free_if_unused(port);
}

void ext_port_tidy(ifindex_t ifindex)
{
	struct port *port = port_get(ifindex);

	mend_side(port, false, 0);
	mend_side(port, true, 0);
	free_if_unused(port);
}

static const struct ext_kind step_kind = { sizeof(struct ext_kept), sizeof(struct ext_port_step),
					   mend_step, undo_step };

void ext_want_step(struct ext_wish *wish, ifindex_t ifindex, const struct ext_port_step *step)
{
	ext_wish_declare(wish, &step_kind, ifindex, step);
}

void ext_port_disturbed(ifindex_t ifindex, bool lost_qdisc)
{
	struct port *port;

	frr_each (catching, &catching, port)
		if (port->sides[0].catcher.bridge.ifindex[0] == ifindex)
			ext_kepts_review(port->ifindex);

	port = port_find(ifindex);
	/* ldp-close-ports may have come after us. */
	if (port)
		port->sides[0].catcher.screens = true;
	if (port && lost_qdisc && !port->own_device) {
		monotime(&port->lost_qdisc_at);
		port->own_clsact = false;
		/* NOLINTNEXTLINE(performance-no-int-to-ptr): the port may have gone by then */
		event_add_timer_msec(ext_dplane_loop(), grace_over, (void *)(intptr_t)ifindex,
				     GRACE_MS + 1, NULL);
	}
	ext_kepts_review(ifindex);
}

/* Other kinds of filter */

struct classic_spec {
	const struct ext_classic_filter *classic;
	struct ext_filter filter;
};

static const char *mend_filter(struct ext_kept *kept)
{
	const struct classic_spec *spec = kept->spec;
	struct ext_netlink request;

	ext_tc_name(&request, RTM_GETTFILTER, 0, &spec->filter, spec->classic->kind);
	if (!ext_netlink_talk(&request, NULL, NULL))
		return NULL;
	ext_tc_add_clsact(kept->ifindex);
	ext_tc_name(&request, RTM_NEWTFILTER, NLM_F_CREATE, &spec->filter, spec->classic->kind);
	spec->classic->describe(&request, &spec->filter);
	if (!ext_netlink_talk(&request, NULL, NULL))
		return NULL;
	return ext_cannot("add a tc filter (needs %s)", spec->classic->needs);
}

/* It goes with its device. */
void ext_want_filter(struct ext_wish *wish, const struct ext_classic_filter *classic,
		     ifindex_t ifindex, uint16_t protocol, uint32_t handle)
{
	static const struct ext_kind kind = { sizeof(struct ext_kept), sizeof(struct classic_spec),
					      mend_filter };
	struct classic_spec spec = { classic, { ifindex, EXT_TC_INGRESS, 2, protocol, handle } };

	ext_wish_declare(wish, &kind, ifindex, &spec);
}
