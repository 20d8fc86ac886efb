// SPDX-License-Identifier: GPL-2.0-or-later
/* Why an LSP has failed, in words, and the errors of LSPs that have left no state. */

#include <zebra.h>

#include "ldpd/ext/core/lde/config.h"
#include "ldpd/ext/cr/lde/cr.h"

/* The newest first */
static struct cr_noted_error recent[32];
static size_t recent_count;

static const char *status_text(uint32_t status)
{
	static const struct message names[] = {
		{ CR_BAD_ROUTE, "Bad Explicit Routing TLV" },
		{ CR_BAD_STRICT_NODE,
		  "Bad Strict Node: a strict hop is not an LDP neighbor of the one before it" },
		{ CR_BAD_LOOSE_NODE, "Bad Loose Node: no route over LDP neighbors to a loose hop" },
		{ CR_BAD_INITIAL_HOP, "Bad Initial ER-Hop" },
		{ CR_NO_RESOURCE, "Resource Unavailable" },
		{ CR_BAD_TRAFFIC, "Traffic Parameters Unavailable" },
		{ CR_PREEMPTED, "LSP Preempted" },
		{ CR_MODIFY_UNSUPPORTED, "Modify Request Not Supported" },
		{ S_NO_LABEL_RES,
		  "No Label Resources: a router on the path has no label, or cannot install it" },
		{ CR_TIMED_OUT, "the request got no answer" },
		{ S_UNKNOWN_FEC,
		  "Unknown FEC: a router on the path does not support CR-LDP, or has it off" },
		{},
	};

	if (status == ext_codepoint(EXT_CP_LABEL_VALUE_NOT_AVAILABLE))
		return "Label Value Not Available";
	return lookup_msg(names, (int)status, status_code_name(status));
}

const char *cr_error_text(struct cr_error error)
{
	static char text[224];
	char peer[32] = "";

	if (error.peer.s_addr)
		snprintfrr(peer, sizeof(peer), " (neighbor %pI4)", &error.peer);
	snprintf(text, sizeof(text), "%s%s%s%s", error.status ? status_text(error.status) : "",
		 error.status && error.detail ? ": " : "", error.detail ? error.detail : "", peer);
	return text;
}

bool cr_error_blames_link(struct cr_error error, struct in_addr *refuser)
{
	/* A router with no CR-LDP refuses for the link that leads to it. */
	bool here = !error.peer.s_addr || (error.status == S_UNKNOWN_FEC && !error.refuser.s_addr);

	*refuser = here ? ext_router_id : error.refuser;
	return error.status == CR_NO_RESOURCE || error.status == CR_BAD_STRICT_NODE ||
	       error.status == S_UNKNOWN_FEC;
}

static size_t place_of(const struct cr_id *id)
{
	size_t at = 0;

	while (at < recent_count && cr_id_cmp(&recent[at].id, id) != 0)
		at++;
	return at;
}

void cr_error_forget(const struct cr_id *id)
{
	size_t at = place_of(id);

	if (at < recent_count)
		memmove(&recent[at], &recent[at + 1], (--recent_count - at) * sizeof(recent[0]));
}

void cr_error_note(const struct cr_id *id, struct cr_error error)
{
	size_t at = place_of(id);

	if (at == array_size(recent))
		at--;
	else if (at == recent_count)
		recent_count++;
	memmove(&recent[1], &recent[0], at * sizeof(recent[0]));
	recent[0] = (struct cr_noted_error){ *id, .when = monotime(NULL) };
	strlcpy(recent[0].text, cr_error_text(error), sizeof(recent[0].text));
}

const struct cr_noted_error *cr_error_noted(size_t index)
{
	return index < recent_count ? &recent[index] : NULL;
}
