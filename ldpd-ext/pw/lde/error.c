// SPDX-License-Identifier: GPL-2.0-or-later
/* Status codes and PW status words, in words. */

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
