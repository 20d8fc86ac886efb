// SPDX-License-Identifier: GPL-2.0-or-later
/* The conversation with the driver. Each of its lines has the time, a command and its words. */

#include <zebra.h>

#include <execinfo.h>

#include "ldpd/ext/tests/sim/sim.h"

static struct {
	FILE *in;
	FILE *out;
} driver;
static char *line, *rest;

char *sim_word(void)
{
	return strtok_r(NULL, "\n ", &rest);
}

long long sim_number(void)
{
	return strtoll(sim_word(), NULL, 10);
}

char *sim_bytes(size_t *len)
{
	char *word = sim_word();

	for (*len = 0; word[2 * *len]; ++*len) {
		char digits[3] = { word[2 * *len], word[2 * *len + 1] };

		word[*len] = (char)strtol(digits, NULL, 16);
	}
	word[*len] = '\0';
	return word;
}

void sim_say(const char *format, ...)
{
	char text[1024];
	va_list args;

	va_start(args, format);
	vsnprintfrr(text, sizeof(text), format, args);
	va_end(args);
	fputs(text, driver.out ?: stderr);
}

void sim_say_bytes(const void *bytes, size_t len)
{
	static const char digits[] = "0123456789abcdef";

	for (const uint8_t *at = bytes; len--; at++) {
		putc_unlocked(digits[*at >> 4], driver.out);
		putc_unlocked(digits[*at & 15], driver.out);
	}
	putc_unlocked('\n', driver.out);
}

/* The driver kills a router by hanging up. */
void sim_ask(void)
{
	static size_t size;

	if (fflush(driver.out) || getline(&line, &size, driver.in) <= 0)
		_exit(0);
	rest = line;
}

/* This takes the place of libfrr's. An error is sent at once, since an abort may follow. */
void vzlogx(const struct xref_logmsg *xref, int priority, const char *format, va_list args)
{
	char text[900];

	vsnprintfrr(text, sizeof(text), format, args);
	for (char *end = text; (end = strchr(end, '\n'));)
		*end = ' ';
	sim_say("log %d %s\n", priority, text);
	if (priority <= LOG_ERR)
		fflush(driver.out);
}

static void crashed(int number)
{
	void *frames[24];
	int count = backtrace(frames, array_size(frames));
	char **names = backtrace_symbols(frames, count);

	for (int i = 2; i < count; i++)
		zlog_err("signal %d in %s", number, strchr(names[i], '('));
	_exit(1);
}

static const struct sim_command *command_of(const char *name)
{
	static const struct sim_command *const lists[] = { sim_process_commands,
							   sim_socket_commands, sim_zebra_commands,
							   sim_topology_commands };

	for (size_t i = 0; i < array_size(lists); i++)
		for (const struct sim_command *each = lists[i]; each->name; each++)
			if (strmatch(each->name, name))
				return each;
	assertf(0, "no command %s", name);
	return NULL;
}

void sim_serve(int fd)
{
	sigaction(SIGSEGV, &(struct sigaction){ .sa_handler = crashed }, NULL);
	sigaction(SIGABRT, &(struct sigaction){ .sa_handler = crashed }, NULL);
	driver.in = fdopen(fd, "r");
	driver.out = fdopen(dup(fd), "w");
	for (bool started = false;; started = true) {
		const struct sim_command *command;
		char *own, *words;
		long long time;

		sim_ask();
		time = sim_number();
		command = command_of(sim_word());
		/* A timer may ask the driver something, which replaces the line. */
		words = own = strdup(rest);
		if (started)
			sim_run_until(time);
		else
			sim_set_clock(time);
		rest = words;
		ldpd_process = command->process;
		command->run();
		sim_run_until(time);
		free(own);
		sim_say("idle %lld\n", sim_deadline());
	}
}
