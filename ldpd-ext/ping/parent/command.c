// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * ping mpls, and traceroute mpls. Each returns at once with a stream, which vtysh prints until
 * it ends. So ldpd waits for nothing, and stops when vtysh shuts its end.
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/network.h"

#include "ldpd/ext/core/parent/table.h"
#include "ldpd/ext/ping/parent/ping.h"

#include "ldpd/ext/ping/parent/command_clippy.c"

/* Enough for the longest result, since a reader that is behind is not waited for */
#define STREAM_BUFFER (4 << 20)

static void put(struct run *run, const void *data, size_t len)
{
	if (send(run->fd, data, len, MSG_NOSIGNAL | MSG_DONTWAIT) != (ssize_t)len)
		run_stop(run);
}

static void print_row(struct run *run, json_object *row)
{
	size_t count = json_object_array_length(run->rows);
	json_object *path = ext_json_get(row, "path");
	char *text = darr_strdup("");

	if (path && count > 1 &&
	    !json_object_equal(path, ext_json_get(json_object_array_get_idx(run->rows, count - 2),
						  "path")))
		darr_in_strcatf(text, "Path %d, from where it branches:\n",
				json_object_get_int(path));
	text_row(&text, &run->order, row);
	put(run, text, strlen(text));
	darr_free(text);
}

/* The stream ends with a NUL and the command's status. */
static void finish(struct run *run, char *text, json_object *result)
{
	uint8_t status = json_object_get_boolean(ext_json_get(result, "success"))
				 ? CMD_SUCCESS
				 : CMD_WARNING_CONFIG_FAILED;

	put(run, text, strlen(text) + 1);
	put(run, &status, sizeof(status));
	close(run->fd);
	darr_free(text);
}

static void end_text(struct run *run, json_object *result, const char *refusal)
{
	char *text = darr_strdup("");

	if (result)
		text_summary(&text, &run->order, result);
	else
		darr_in_strcatf(text, "%% Cannot probe %s %s: %s\n", run->order.keyword,
				run->order.name, refusal);
	finish(run, text, result);
}

static void end_json(struct run *run, json_object *result, const char *refusal)
{
	json_object *copy = result ? ext_json_camel_case(result) : json_object_new_object();
	char *text = darr_strdup("");

	if (!result) {
		json_object_boolean_add(copy, "success", false);
		json_object_string_add(copy, "diagnosis", refusal);
	}
	darr_in_strcatf(text, "%s\n",
			json_object_to_json_string_ext(copy,
						       JSON_C_TO_STRING_PRETTY |
							       JSON_C_TO_STRING_NOSLASHESCAPE));
	json_object_free(copy);
	finish(run, text, result);
}

static void interrupted(struct event *event)
{
	run_stop(EVENT_ARG(event));
}

static void set_address(struct ext_prefix *address, const union sockunion *given)
{
	if (given && given->sa.sa_family)
		ext_prefix_set_host(address, given->sa.sa_family, sockunion_get_addr(given));
}

static int start(struct vty *vty, const struct ping_order *order, bool json)
{
	static const struct run_ops as_text = { print_row, end_text },
				    as_json = { .end = end_json };
	int fds[2], size = STREAM_BUFFER;
	struct run *run;

	if (vty->type != VTY_SHELL_SERV ||
	    socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, fds) < 0) {
		vty_out(vty, "%% %s\n",
			vty->type == VTY_SHELL_SERV ? safe_strerror(errno)
						    : "This command needs vtysh");
		return CMD_WARNING;
	}
	run = run_start(order, json ? &as_json : &as_text);
	if (!run) {
		close(fds[0]);
		close(fds[1]);
		vty_out(vty, "%% " TOO_MANY_RUNS "\n");
		return CMD_WARNING;
	}

	frr_with_privs (&ldpd_privs) {
		setsockopt(fds[0], SOL_SOCKET, SO_SNDBUFFORCE, &size, sizeof(size));
	}
	run->fd = fds[0];
	event_add_read(master, interrupted, run, run->fd, &run->event);
	vty_pass_fd(vty, fds[1]);
	return CMD_SUCCESS;
}

#define TARGET_HELP                                                                                \
	"An LSP, by MPLS echo requests\n"                                                          \
	"The LSP of a prefix\n"                                                                    \
	"IPv4 prefix\n"                                                                            \
	"IPv6 prefix\n"                                                                            \
	"For an external prefix that has several\n"                                                \
	"IPv4 address\n"                                                                           \
	"IPv6 address\n"                                                                           \
	"The LSP of an LM-Address FEC\n"                                                           \
	"IPv4 address\n"                                                                           \
	"IPv6 address\n"                                                                           \
	"The bypasses round a protected neighbor\n"                                                \
	"Its LSR ID\n"                                                                             \
	"A source route that starts here\n"                                                        \
	"A CR-LSP or soft permanent LSP that starts here\n"                                        \
	"A pseudowire of pseudowire-routing\n"                                                     \
	"Its name\n"                                                                               \
	"A pseudowire of an l2vpn\n"                                                               \
	"Its interface\n"

#define SOURCE_HELP                                                                                \
	"Where replies are to come; the transport address by default\n"                            \
	"IPv4 address\n"                                                                           \
	"IPv6 address\n"

#define REPLY_HELP                                                                                 \
	"How replies are to come\n"                                                                \
	"By IP routing; the default, except for a pseudowire\n"                                    \
	"Back along the pseudowire; its default\n"

/* The first two words are the command's own, and the next two name the LSP. */
static void set_target(struct ping_order *order, struct cmd_token *argv[],
		       const union sockunion *via, const union sockunion *source)
{
	strlcpy(order->keyword, argv[2]->text, sizeof(order->keyword));
	strlcpy(order->name, argv[3]->arg, sizeof(order->name));
	set_address(&order->via, via);
	set_address(&order->source, source);
}

/* clang-format off */
DEFPY(ping_mpls, ping_mpls_cmd,
      "ping mpls <ldp <A.B.C.D/M|X:X::X:X/M> [resolution-nexthop <A.B.C.D|X:X::X:X>$via]|lm-address <A.B.C.D|X:X::X:X>|bypass A.B.C.D|<source-route|cr-lsp|pseudowire> NAME|l2vpn-pseudowire IFNAME> [{count (1-10000)$count|size (100-9216)$size|class (0-7)$number|source <A.B.C.D|X:X::X:X>$source|reply-mode <udp|channel>$mode}] [json$json]",
      "Send echo messages\n"
      TARGET_HELP
      "How many requests to send\n"
      "5 by default\n"
      "Pad each request\n"
      "Bytes of the IP packet, without the labels\n"
      "The traffic class of the requests\n"
      "0 by default\n"
      SOURCE_HELP
      REPLY_HELP
      JSON_STR)
/* clang-format on */
{
	struct ping_order order = {
		.count = count, .size = size, .class = number, .reply_mode = ping_reply_mode(mode)
	};

	set_target(&order, argv, via, source);
	return start(vty, &order, json);
}

/* clang-format off */
DEFPY(traceroute_mpls, traceroute_mpls_cmd,
      "traceroute mpls <ldp <A.B.C.D/M|X:X::X:X/M> [resolution-nexthop <A.B.C.D|X:X::X:X>$via]|lm-address <A.B.C.D|X:X::X:X>|bypass A.B.C.D|<source-route|cr-lsp|pseudowire> NAME|l2vpn-pseudowire IFNAME> [{max-hops (1-254)$hops|source <A.B.C.D|X:X::X:X>$source|reply-mode <udp|channel>$mode}] [json$json]",
      "Trace route to destination\n"
      TARGET_HELP
      "How far to go\n"
      "30 by default\n"
      SOURCE_HELP
      REPLY_HELP
      JSON_STR)
/* clang-format on */
{
	struct ping_order order = { .trace = true,
				    .max_hops = hops,
				    .reply_mode = ping_reply_mode(mode) };

	set_target(&order, argv, via, source);
	return start(vty, &order, json);
}

void ping_install_probe_commands(void)
{
	install_element(VIEW_NODE, &ping_mpls_cmd);
	install_element(VIEW_NODE, &traceroute_mpls_cmd);
}
