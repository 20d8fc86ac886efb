// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * One router of the simulator: ldpd's own objects in a single process, with a virtual clock and
 * no network or zebra. The driver in sim/ writes it one line, and reads lines until "idle".
 */

#ifndef _LDP_EXT_TESTS_SIM_SIM_H
#define _LDP_EXT_TESTS_SIM_SIM_H

#include "ldpd/ldpd.h"

/* Declares sim_NAME, which ldpd's objects call in place of NAME, and real_NAME. */
#define STAND_IN(name)                                                                             \
	extern typeof(name) sim_##name __asm__("__wrap_" #name);                                   \
	extern typeof(name) real_##name __asm__("__real_" #name);                                  \
	struct takes_the_semicolon

/* ldpd's */
extern int main(int argc, char **argv);

/* What the driver may say. The function reads the rest of the line with the functions below. */
struct sim_command {
	const char *name;
	enum ldpd_process process;
	void (*run)(void);
};

extern const struct sim_command sim_process_commands[], sim_socket_commands[], sim_zebra_commands[],
	sim_topology_commands[];

/* driver.c */
/* NULL at the end of the line */
extern char *sim_word(void);
extern long long sim_number(void);
/* A word of hexadecimal digits, decoded in place */
extern char *sim_bytes(size_t *len);
extern void sim_say(const char *format, ...) PRINTFRR(1, 2);
/* Ends the line. */
extern void sim_say_bytes(const void *bytes, size_t len);
/* Sends what has been said, and makes the driver's answer the line that is being read. */
extern void sim_ask(void);
extern void sim_serve(int fd) __attribute__((noreturn));

/* sockets.c */
/* Passes on what ldpd has written to its peers. */
extern void sim_flush_sockets(void);

/* loop.c */
/* Runs all that is ready, and each timer up to this time. Both are in milliseconds. */
extern void sim_set_clock(long long time);
extern void sim_run_until(long long time);
/* When the next timer is due, or -1 */
extern long long sim_deadline(void);
/* While it is held, a descriptor is never ready. */
extern void sim_hold(int fd, bool held);

#endif /* _LDP_EXT_TESTS_SIM_SIM_H */
