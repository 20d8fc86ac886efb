// SPDX-License-Identifier: GPL-2.0-or-later
/* What the two T-PEs must agree on, besides the MTU and the type. */

#include <zebra.h>

#include "ldpd/ext/core/lde/oam.h"
#include "ldpd/ext/pw/lde/tpe.h"

uint16_t pw_options_vccv(bool control_word)
{
	return ext_oam_answers ? (control_word ? PW_VCCV_CHANNEL : 0) | PW_VCCV_ALERT |
					 PW_VCCV_TTL | PW_VCCV_LSP_PING
			       : 0;
}

uint32_t pw_segment_options(const struct pw_segment *segment, const struct pw_msg *mapping)
{
	struct pw_msg other;

	if (segment->pw->circuit)
		return segment->pw->circuit->options;
	pw_segment_mapping(pw_other(segment), &other);
	return (mapping->control_word ? PW_CONTROL_WORD : 0) |
	       (mapping->takes_flow_label && other.sends_flow_label ? PW_FLOW_LABEL_OUT : 0);
}

uint32_t pw_options_check(const struct pw_circuit *circuit, const struct pw_msg *theirs)
{
	if (!pw_agi_matches(theirs, circuit->config.agi))
		return S_UNASSIGN_TAI;
	/* RFC 8077, 7.1 */
	if (circuit->config.control_word == PW_WORD_REQUIRED && !theirs->control_word)
		return S_ILLEGAL_CBIT;
	return 0;
}

/* RFC 8077, 7.2. A control word that has been given up stays so, until our mapping ends. */
void pw_options_offer(struct pw_circuit *circuit, const struct pw_msg *theirs, struct pw_msg *ours)
{
	struct pw_segment *segment = circuit->segment;
	bool offered = segment->sent_fec ? CHECK_FLAG(circuit->options, PW_CONTROL_WORD)
					 : circuit->config.control_word != PW_WORD_UNWANTED;

	ours->control_word = offered && (!segment->mapping || theirs->control_word);
	if (offered && !ours->control_word)
		pw_segment_fsm(segment, PW_EV_WITHDRAW, S_WRONG_CBIT);
	circuit->options = ours->control_word ? PW_CONTROL_WORD : 0;
	ours->vccv = pw_options_vccv(ours->control_word);

	/* RFC 6391, 4: each direction is settled by itself. */
	ours->sends_flow_label = ours->takes_flow_label = circuit->config.flow_label;
	if (ours->sends_flow_label && theirs->takes_flow_label)
		SET_FLAG(circuit->options, PW_FLOW_LABEL_OUT);
	if (ours->takes_flow_label && theirs->sends_flow_label)
		SET_FLAG(circuit->options, PW_FLOW_LABEL_IN);

	/*
	 * A passive end takes the other's form of the AGI, and keeps it while its mapping stands.
	 */
	if (!pw_circuit_is_active(circuit) && segment->mapping)
		ours->agi = theirs->agi;
	else if (segment->sent_fec)
		ours->agi = pw_fec_agi(segment->sent_fec);
	else if (circuit->config.agi[0])
		ours->agi = (struct ext_bytes){ circuit->config.agi, PW_AGI_LEN };
}

bool pw_options_differ(const struct pw_circuit_config *one, const struct pw_circuit_config *other)
{
	return one->control_word != other->control_word || one->flow_label != other->flow_label ||
	       memcmp(one->agi, other->agi, PW_AGI_LEN) != 0;
}

/* RFC 8077, 7.3 */
void pw_options_restart(struct pw_circuit *circuit)
{
	struct pw_segment *segment = circuit->segment;
	struct ext_peer *peer = segment->peer;
	uint8_t fec[PW_FEC_MAX];
	struct pw_msg theirs;
	bool held = pw_segment_mapping(segment, &theirs);

	circuit->restart_crossed =
		segment->sent_fec &&
		(!held || theirs.control_word != !!CHECK_FLAG(circuit->options, PW_CONTROL_WORD));
	if (held)
		theirs.fec.at = memcpy(fec, theirs.fec.at, theirs.fec.len);
	pw_attachment_forward(&circuit->attachment, NULL, 0);
	pw_segment_fsm(segment, PW_EV_CLOSE, 0);
	if (held)
		pw_send_request(peer, theirs.fec);
}

/* A mapping without the control word may answer our offer before last, so ask once more. */
void pw_options_received(struct pw_circuit *circuit, const struct pw_msg *theirs)
{
	if (!circuit->restart_crossed || theirs->control_word)
		return;
	if (circuit->config.control_word != PW_WORD_UNWANTED)
		pw_options_restart(circuit);
	circuit->restart_crossed = false;
}
