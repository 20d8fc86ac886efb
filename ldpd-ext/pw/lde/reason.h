// SPDX-License-Identifier: GPL-2.0-or-later
/* Why a pseudowire does not forward. The code decides what is done, and the text is for people. */

#ifndef _LDP_EXT_PW_LDE_REASON_H
#define _LDP_EXT_PW_LDE_REASON_H

/* The YANG type pw-reason has the same names, and says what each means. */
enum pw_reason_code {
	PW_NO_REASON,
	PW_REASON_INCOMPLETE,
	PW_REASON_SHUTDOWN,
	PW_REASON_REMOVED,
	PW_REASON_UNSUPPORTED,
	PW_REASON_CIRCUIT_DOWN,
	PW_REASON_NOT_CONNECTED,
	PW_REASON_OUT_OF_LABELS,
	PW_REASON_NO_ROUTE,
	PW_REASON_NO_TUNNEL,
	PW_REASON_NO_MAPPING,
	PW_REASON_NO_PSEUDOWIRE,
	PW_REASON_REFUSED,
	PW_REASON_CONTROL_WORD,
	PW_REASON_MTU,
	PW_REASON_REMOTE_FAULT,
	PW_REASON_NOT_INSTALLED,
	PW_REASON_LABELS_DROPPED,
};

struct pw_reason {
	enum pw_reason_code code;
	const char *text;
};

/* For the core's obstacles, which are NULL if there is none */
static inline struct pw_reason pw_reason(enum pw_reason_code code, const char *text)
{
	return (struct pw_reason){ text ? code : PW_NO_REASON, text };
}

/* The first if it is a reason, and otherwise the second, which is evaluated only then */
#define pw_reason_or(first, second)                                                                \
	({                                                                                         \
		struct pw_reason reason_ = (first);                                                \
		reason_.code ? reason_ : (second);                                                 \
	})

/* error.c */
extern const char *pw_reason_name(enum pw_reason_code code);
/* Its text is valid until the next call. */
extern struct pw_reason pw_reasonf(enum pw_reason_code code, const char *format, ...)
	PRINTFRR(2, 3);

#endif /* _LDP_EXT_PW_LDE_REASON_H */
