// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * An interface's connection to the label table. Its filters know only two local labels,
 * and a reroute changes only an LSP.
 */

#include <zebra.h>

#include "ldpd/ext/core/lde/recovery.h"
#include "ldpd/ext/pw/lde/pw.h"

static int attachment_cmp(const struct pw_attachment *a, const struct pw_attachment *b)
{
	return numcmp(a->sent.id, b->sent.id);
}

DECLARE_RBTREE_UNIQ(pw_attachments, struct pw_attachment, item, attachment_cmp);

static struct pw_attachments_head attachments = INIT_RBTREE_UNIQ(attachments);

static void detach(struct pw_attachment *attachment)
{
	pw_attachment_forward(attachment, NULL, 0);
	pw_attachments_del(&attachments, attachment);
	attachment->sent.ifindex = 0;
	ext_zapi_send(&attachment->sent);
	ext_label_give_back(attachment->sent.entry_label);
	memset(&attachment->sent, 0, sizeof(attachment->sent));
}

void pw_attach(struct pw_attachment *attachment, ifindex_t ifindex, bool bridged,
	       uint32_t exit_label)
{
	struct pw_circuit_msg *sent = &attachment->sent;
	static uint32_t last_id;
	uint32_t entry_label;

	ifindex = exit_label == NO_LABEL ? 0 : ifindex;
	if (sent->id && ifindex == sent->ifindex && exit_label == sent->exit_label &&
	    lde_label_owned(sent->entry_label))
		return;
	if (sent->id)
		detach(attachment);

	entry_label = ifindex ? ext_label_take(ext_key("entry", &exit_label, sizeof(exit_label)))
			      : NO_LABEL;
	if (entry_label == NO_LABEL)
		return;
	*sent = (struct pw_circuit_msg){ EXT_ZAPI_CIRCUIT, ++last_id,	ifindex,
					 bridged,	   entry_label, exit_label };
	attachment->answered = false;
	pw_attachments_add(&attachments, attachment);
	ext_zapi_send(sent);
}

static void installed(struct ext_wait *wait)
{
	struct pw_attachment *attachment = container_of(wait, struct pw_attachment, install);

	attachment->changed(attachment);
}

/* zebra does this at once, and so before it has installed the labels that follow. */
static void set_format(struct pw_circuit_msg *sent, uint32_t options, uint32_t room)
{
	if (!sent->id || (options == sent->options && room == sent->room))
		return;
	sent->options = options;
	sent->room = room;
	ext_zapi_send(sent);
}

void pw_attachment_forward(struct pw_attachment *attachment, const struct ext_nexthops *set,
			   uint32_t options)
{
	const struct ext_interface *device = ext_interface_by_name(PW_DEVICE);
	struct ext_nexthops out;

	set_format(&attachment->sent, set && set->count ? options : attachment->sent.options,
		   pw_room(set, options & ~PW_TAGGED, true));
	out.count = 0;
	if (set && set->count && device && device->up)
		ext_nexthops_add(&out, &(struct ext_nexthop){ .ifindex = device->ifindex },
				 attachment->sent.exit_label);
	ext_fib_lsp(&attachment->exit_sent, attachment->sent.exit_label, &out);
	ext_fib_tunnel(&attachment->entry_sent, attachment->sent.entry_label, set);

	if (!ext_is_pending(attachment->entry_sent) && !ext_is_pending(attachment->exit_sent))
		ext_kernel_cancel(&attachment->install);
	else if (!attachment->install.done)
		ext_kernel_wait(&attachment->install, installed);
}

struct pw_reason pw_attachment_obstacle(const struct pw_attachment *attachment)
{
	const struct ext_interface *device = ext_interface_by_name(PW_DEVICE);
	const struct pw_circuit_msg *sent = &attachment->sent;
	const char *obstacle = ext_label_obstacle(MAX(sent->entry_label, sent->exit_label));

	if (!sent->id)
		return pw_reason(PW_REASON_OUT_OF_LABELS, "out of labels");
	if (obstacle)
		return pw_reason(PW_REASON_NOT_INSTALLED, obstacle);
	if (sent->obstacle[0])
		return pw_reason(PW_REASON_NOT_CONNECTED, sent->obstacle);
	if (!attachment->answered || !device || !device->up)
		return pw_reason(PW_REASON_NOT_CONNECTED,
				 "waiting for zebra to connect the interface");
	return (struct pw_reason){};
}

struct pw_reason pw_attachment_outcome(const struct pw_attachment *attachment)
{
	const struct pw_circuit_msg *sent = &attachment->sent;

	return pw_reason(PW_REASON_NOT_INSTALLED,
			 ext_lsp_obstacle(attachment->entry_sent, sent->entry_label)
				 ?: ext_lsp_obstacle(attachment->exit_sent, sent->exit_label));
}

struct pw_reason pw_attachment_reason(const struct pw_attachment *attachment,
				      const struct ext_peer *peer)
{
	struct pw_reason reason =
		pw_reason_or(pw_reason(PW_REASON_NO_TUNNEL, pw_tunnel_obstacle(peer)),
			     pw_attachment_outcome(attachment));

	return reason.code ? reason : pw_reason(PW_REASON_LABELS_DROPPED, ext_all_input_obstacle());
}

static void answered(const void *message)
{
	const struct pw_circuit_msg *answer = message;
	struct pw_attachment key, *attachment;

	key.sent.id = answer->id;
	attachment = pw_attachments_find(&attachments, &key);
	if (!attachment)
		return;
	attachment->answered = true;
	attachment->sent.stray = answer->stray;
	strlcpy(attachment->sent.obstacle, answer->obstacle, sizeof(attachment->sent.obstacle));
	attachment->changed(attachment);
}

static void counted(const void *message)
{
	const struct pw_counts_msg *counts = message;
	struct pw_attachment key, *attachment;

	for (size_t i = 0; i < counts->count; i++) {
		key.sent.id = counts->circuits[i].id;
		attachment = pw_attachments_find(&attachments, &key);
		for (size_t j = 0; attachment && j < PW_COUNTERS; j++)
			attachment->counters[j] += counts->circuits[i].gains[j];
	}
}

static int clear_counts(void)
{
	struct pw_attachment *attachment;

	frr_each (pw_attachments, &attachments, attachment)
		memset(attachment->counters, 0, sizeof(attachment->counters));
	return 0;
}

void pw_attachments_replay(void)
{
	struct pw_attachment *attachment;

	frr_each (pw_attachments, &attachments, attachment) {
		attachment->entry_sent = attachment->exit_sent = 0;
		ext_zapi_send(&attachment->sent);
	}
}

/* A new zebra may take seconds to load its programs, while the old ones go on forwarding. */
static int awaits_zebra(void)
{
	const struct pw_attachment *attachment;

	frr_each (pw_attachments_const, &attachments, attachment)
		if (!attachment->answered && !ext_label_obstacle(attachment->sent.exit_label))
			return 1;
	return 0;
}

void pw_attachment_hooks_init(void)
{
	hook_register(ext_recovery_unready, awaits_zebra);
	ext_zapi_listen(EXT_ZAPI_CIRCUIT, answered);
	ext_zapi_listen(EXT_ZAPI_CIRCUIT_COUNTS, counted);
	hook_register(ext_counts_cleared, clear_counts);
}
