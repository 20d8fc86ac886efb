// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * The answer to a Withdraw for a Wrong C-bit. RFC 8077 (7.2) forbids one, and has the peer send
 * its new mapping at once. But some peers wait for a Release first. Those get it after a moment.
 */

#include <zebra.h>

#include "ldpd/ext/pw/lde/pw.h"

struct answer {
	struct pw_answers_item item;
	struct pw_peer *state;
	uint64_t key;
	struct event *timer;
	uint32_t label;
	uint16_t fec_len;
	uint8_t fec[];
};

static int answer_cmp(const struct answer *a, const struct answer *b)
{
	return numcmp(a->key, b->key);
}

DECLARE_RBTREE_UNIQ(pw_answers, struct answer, item, answer_cmp);

static void drop(struct answer *answer)
{
	if (!answer)
		return;
	event_cancel(&answer->timer);
	pw_answers_del(&answer->state->answers, answer);
	XFREE(MTYPE_PSEUDOWIRE, answer);
}

static void send_answer(struct event *event)
{
	struct answer *answer = EVENT_ARG(event);

	pw_send_release(answer->state->peer,
			&(struct pw_msg){ .fec = { answer->fec, answer->fec_len },
					  .label = answer->label },
			0);
	drop(answer);
}

void pw_wrong_c_bit_cancel(struct pw_peer *state, const struct pw_msg *msg)
{
	drop(pw_answers_find(&state->answers,
			     &(struct answer){ .key = pw_key(&msg->source, &msg->target) }));
}

void pw_wrong_c_bit_received(struct pw_peer *state, const struct pw_msg *withdraw)
{
	struct answer *answer;

	pw_wrong_c_bit_cancel(state, withdraw);
	if (withdraw->wildcard || pw_answers_count(&state->answers) >= state->peer->limit) {
		pw_send_release(state->peer, withdraw, 0);
		return;
	}
	answer = XMALLOC(MTYPE_PSEUDOWIRE, sizeof(*answer) + withdraw->fec.len);
	*answer = (struct answer){ .state = state,
				   .key = pw_key(&withdraw->source, &withdraw->target),
				   .label = withdraw->label,
				   .fec_len = withdraw->fec.len };
	memcpy(answer->fec, withdraw->fec.at, withdraw->fec.len);
	pw_answers_add(&state->answers, answer);
	event_add_timer(master, send_answer, answer, WRONG_CBIT_WAIT, &answer->timer);
}

void pw_wrong_c_bits_forget(struct pw_peer *state)
{
	while (pw_answers_count(&state->answers))
		drop(pw_answers_first(&state->answers));
}
