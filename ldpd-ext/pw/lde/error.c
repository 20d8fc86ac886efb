// SPDX-License-Identifier: GPL-2.0-or-later
/* Status codes, PW status words and reasons, in words. */

#include <zebra.h>

#include "ldpd/ext/pw/lde/pw.h"

const char *pw_status_name(uint32_t code)
{
	static const struct message names[] = {
		{ PW_NO_BANDWIDTH, "Bandwidth resources unavailable" },
		{ PW_NO_RESOURCES,
		  "Resources Unavailable: a PE on the way is no S-PE, or has no session or LSP" },
		{ PW_AII_UNREACHABLE, "AII Unreachable: an S-PE has no route" },
		{ PW_LOOP, "PW Loop Detected" },
		{ S_ILLEGAL_CBIT,
		  "Illegal C-bit: one end requires the control word, and the other has none" },
		{ S_UNASSIGN_TAI,
		  "Unassigned TAI: the AGIs differ, or the other end has no such AII" },
		{ S_UNKNOWN_FEC, "Unknown FEC: a PE does not support FEC 129, or has it off" },
		{},
	};

	return lookup_msg(names, (int)code, status_code_name(code));
}

const char *pw_fault_text(uint32_t status)
{
	if (status & (PW_LOCAL_RX_FAULT | PW_LOCAL_TX_FAULT))
		return "an attachment circuit fault";
	if (status & (PW_PSN_RX_FAULT | PW_PSN_TX_FAULT))
		return "a tunnel fault";
	return status & PW_NOT_FORWARDING ? "that it is not forwarding"
					  : "standby, or an unknown status";
}

const char *pw_reason_name(enum pw_reason_code code)
{
	static const char *const names[] = {
		[PW_REASON_INCOMPLETE] = "incomplete",
		[PW_REASON_SHUTDOWN] = "shutdown",
		[PW_REASON_REMOVED] = "removed",
		[PW_REASON_UNSUPPORTED] = "unsupported",
		[PW_REASON_CIRCUIT_DOWN] = "circuit-down",
		[PW_REASON_NOT_CONNECTED] = "not-connected",
		[PW_REASON_OUT_OF_LABELS] = "out-of-labels",
		[PW_REASON_NO_ROUTE] = "no-route",
		[PW_REASON_NO_TUNNEL] = "no-tunnel",
		[PW_REASON_NO_MAPPING] = "no-mapping",
		[PW_REASON_NO_PSEUDOWIRE] = "no-pseudowire",
		[PW_REASON_REFUSED] = "refused",
		[PW_REASON_CONTROL_WORD] = "control-word",
		[PW_REASON_MTU] = "mtu-mismatch",
		[PW_REASON_REMOTE_FAULT] = "remote-fault",
		[PW_REASON_NOT_INSTALLED] = "not-installed",
		[PW_REASON_LABELS_DROPPED] = "labels-dropped",
	};

	return names[code];
}

struct pw_reason pw_reasonf(enum pw_reason_code code, const char *format, ...)
{
	static char text[192];
	va_list args;

	va_start(args, format);
	vsnprintfrr(text, sizeof(text), format, args);
	va_end(args);
	return (struct pw_reason){ code, text };
}
