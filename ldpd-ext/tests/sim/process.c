// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Has ldpd's three processes share this one. ldpd's main() runs once, and then each connection
 * from the driver gets a copy of the result.
 *
 *   ldpd-sim SOCKET
 */

#include <zebra.h>

#include <poll.h>
#include <setjmp.h>
#include <sys/un.h>

#include "lib/buffer.h"
#include "lib/darr.h"
#include "lib/debug.h"
#include "lib/lib_vty.h"
#include "lib/libfrr.h"
#include "lib/mgmt_be_client.h"
#include "lib/zlog_live.h"
#include "lib/zlog_recirculate.h"
#include "ldpd/ldpd.h"
#include "ldpd/lde.h"
#include "ldpd/ldpe.h"

#include "ldpd/ext/compat.h"
#include "ldpd/ext/core/common/handover.h"
#include "ldpd/ext/core/common/ipc.h"
#include "ldpd/ext/core/mgmtd/mgmtd.h"
#include "ldpd/ext/core/mgmtd/rules.h"
#include "ldpd/ext/tests/sim/sim.h"

#define PROCESSES 3

const struct ext_mgmtd_plugin *ext_mgmtd_plugins[EXT_MAX_FEATURES + 1];

static const char *socket_path;
static struct frr_daemon_info *daemon_info;
static jmp_buf back;
static struct vty *vty;

/* Start-up */

STAND_IN(main);
int sim_main(int argc, char **argv)
{
	socket_path = argv[1];
	return real_main(3, (char *[]){ argv[0], (char *)"--ctl_socket", (char *)".", NULL });
}

STAND_IN(frr_preinit);
void sim_frr_preinit(struct frr_daemon_info *daemon, int argc, char **argv)
{
	daemon_info = daemon;
	real_frr_preinit(daemon, argc, argv);
}

STAND_IN(frr_init);
struct event_loop *sim_frr_init(void)
{
	if (master)
		return master;
	master = event_master_create(NULL);
	cmd_init(1);
	vty_init(master, false);
	lib_cmd_init();
	debug_init();
	nb_init(master, daemon_info->yang_modules, daemon_info->n_yang_modules, false, false);
	return master;
}

/* clang-format off */
#define NOTHING(name, ...)                                                                         \
	STAND_IN(name);                                                                            \
	void sim_##name(__VA_ARGS__) {}                                                            \
	MACRO_REQUIRE_SEMICOLON()
/* clang-format on */

NOTHING(frr_config_fork, void);
NOTHING(zprivs_preinit, struct zebra_privs_t *privs);
NOTHING(zprivs_init, struct zebra_privs_t *privs);
NOTHING(zlog_recirculate_subscribe, struct event_loop *loop, int fd);
NOTHING(zlog_live_open_fd, struct zlog_live_cfg *config, int priority, int fd);
NOTHING(zlog_fini, void);
NOTHING(frr_early_fini, void);
NOTHING(frr_fini, void);

STAND_IN(_zprivs_raise);
struct zebra_privs_t *sim__zprivs_raise(struct zebra_privs_t *privs, const char *function)
{
	return NULL;
}

STAND_IN(geteuid);
uid_t sim_geteuid(void)
{
	return 0;
}

/* With no /proc, lde assumes that the kernel takes every label on every interface. */
STAND_IN(fopen);
FILE *sim_fopen(const char *path, const char *mode)
{
	return NULL;
}

/* The pipes, in the order in which main() makes them. Each router gets new ones. */
enum { TO_LDPE, TO_LDE = 3, BETWEEN = 6, PIPES };
static int pipes[PIPES][2];

STAND_IN(socketpair);
int sim_socketpair(int family, int type, int protocol, int fds[2])
{
	static size_t count;
	int result = real_socketpair(family, type, protocol, fds);

	/* The parent closes its children's ends. */
	if (count < PIPES) {
		pipes[count][0] = fds[0];
		pipes[count][1] = count == BETWEEN ? fds[1] : dup(fds[1]);
		count++;
	}
	return result;
}

static void renew_pipes(void)
{
	static const int used[] = { TO_LDPE, TO_LDE, BETWEEN };
	int fds[2];

	for (size_t i = 0; i < array_size(used); i++) {
		assert(real_socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, fds) == 0);
		for (size_t end = 0; end < 2; end++) {
			dup2(fds[end], pipes[used[i]][end]);
			close(fds[end]);
		}
	}
}

STAND_IN(fork);
pid_t sim_fork(void)
{
	return INT32_MAX;
}

STAND_IN(imsg_init);
void sim_imsg_init(struct imsgbuf *buffer, int fd)
{
	static size_t given[PROCESSES];
	size_t first = ldpd_process == PROC_LDE_ENGINE ? TO_LDE : TO_LDPE;

	if (ldpd_process != PROC_MAIN && given[ldpd_process] < 2)
		fd = pipes[first + given[ldpd_process]++][1];
	real_imsg_init(buffer, fd);
}

/* A child has started when it enters its event loop. */
STAND_IN(event_fetch);
struct event *sim_event_fetch(struct event_loop *loop, struct event *event)
{
	longjmp(back, 1);
}

static void run_child(void (*function)(void))
{
	if (!setjmp(back))
		function();
}

static void (*terminate[PROCESSES])(void);

STAND_IN(signal_init);
void sim_signal_init(struct event_loop *loop, int count, struct frr_signal_t signals[])
{
	for (int i = 0; i < count; i++)
		if (signals[i].signal == SIGTERM)
			terminate[ldpd_process] = signals[i].handler;
}

static struct {
	ext_ipc_sender *send;
} senders[PROCESSES];

static void send_as_process(enum ldpd_process to, uint32_t peerid, pid_t tag, void *data,
			    uint16_t len)
{
	senders[ldpd_process].send(to, peerid, tag, data, len);
}

STAND_IN(ext_ipc_init);
void sim_ext_ipc_init(ext_ipc_sender *sender)
{
	senders[ldpd_process].send = sender;
	if (ldpd_process == PROC_MAIN)
		real_ext_ipc_init(send_as_process);
}

static int listen_for_driver(void)
{
	struct sockaddr_un address = { AF_UNIX };
	int fd = socket(AF_UNIX, SOCK_STREAM, 0);

	strlcpy(address.sun_path, socket_path, sizeof(address.sun_path));
	assert(bind(fd, (struct sockaddr *)&address, sizeof(address)) == 0 && listen(fd, 16) == 0);
	puts("ready");
	fflush(stdout);
	return fd;
}

/* It ends with its standard input. */
STAND_IN(frr_run);
void sim_frr_run(struct event_loop *loop)
{
	struct pollfd fds[] = { { STDIN_FILENO, POLLIN }, { -1, POLLIN } };

	ext_cli_install_blocks();
	ext_cli_install_general();
	ext_cli_install_paths();
	ext_cli_install_services();
	EXT_CALL(install_commands);
	for (size_t node = 0; node < vector_active(cmdvec); node++)
		if (vector_slot(cmdvec, node))
			cmd_finalize_node(vector_slot(cmdvec, node));
	strlcpy(frr_runstatedir, ".", sizeof(frr_runstatedir));
	strlcpy(frr_libstatedir, ".", sizeof(frr_libstatedir));
	run_child(lde);
	run_child(ldpe);

	signal(SIGCHLD, SIG_IGN);
	signal(SIGPIPE, SIG_IGN);
	fds[1].fd = listen_for_driver();
	while (poll(fds, array_size(fds), -1) > 0 && !fds[0].revents) {
		int fd = accept(fds[1].fd, NULL, NULL);

		if (real_fork() == 0)
			sim_serve(fd);
		close(fd);
	}
	_exit(0);
}

/* Configuration. The commands that mgmtd would run commit straight to the parent. */

STAND_IN(mgmt_be_client_create);
struct mgmt_be_client *sim_mgmt_be_client_create(const char *name, struct mgmt_be_client_cbs *cbs,
						 uintptr_t data, struct event_loop *loop)
{
	cbs->client_connect_notify(NULL, data, true);
	return NULL;
}

NOTHING(mgmt_be_client_destroy, struct mgmt_be_client *client);
NOTHING(ext_handover_write, const char *text);
NOTHING(ext_rules_add, const struct ext_rule *rules);

/* The children need no copies of the parent's lists, since they have the lists themselves. */
NOTHING(ldp_acl_forget, const char *name);
NOTHING(nb_candidate_commit_apply, struct nb_transaction *transaction, bool save, uint32_t *id,
	char *error, size_t size);

STAND_IN(nb_candidate_commit_prepare);
int sim_nb_candidate_commit_prepare(struct nb_context context, struct nb_config *candidate,
				    const char *comment, struct nb_transaction **transaction,
				    bool skip_validate, bool ignore_zero_change, char *error,
				    size_t size)
{
	return NB_OK;
}

STAND_IN(ldp_acl_request);
int sim_ldp_acl_request(struct imsgev *iev, char *name, int af, union ldpd_addr *address,
			uint8_t len)
{
	if (name[0] && !access_list_lookup(family2afi(af), name))
		return FILTER_DENY;
	return real_ldp_acl_request(iev, name, af, address, len);
}

STAND_IN(vty_resume);
void sim_vty_resume(struct vty *resumed, int status)
{
	char *text = buffer_getstr(vty->obuf);

	vty->suspended = false;
	sim_say("answer %d ", status);
	sim_say_bytes(text, strlen(text));
	XFREE(MTYPE_TMP, text);
	buffer_reset(vty->obuf);
}

/* Commands, one to a line. It answers for the first that fails, or else for the last. */
static void execute(void)
{
	int status = CMD_SUCCESS;
	size_t len;
	char *lines = sim_bytes(&len);

	while (lines && status == CMD_SUCCESS) {
		const char *line = strsep(&lines, "\n");

		strlcpy(vty->buf, line, VTY_BUFSIZ);
		status = cmd_execute(vty, line, NULL, 0);
		if (status != CMD_SUCCESS)
			vty_out(vty, "%% %s\n", line);
	}
	if (!vty->suspended)
		sim_vty_resume(vty, status);
}

/* Its folder, and the seed of its random numbers */
static void start(void)
{
	assert(chdir(sim_word()) == 0);
	srandom(sim_number());
	renew_pipes();
	vty = vty_new();
	vty->type = VTY_SHELL_SERV;
	vty->node = ENABLE_NODE;
	vty->vty_buf_threshold = SIZE_MAX;
}

/* The end */

NOTHING(ext_features_fini, void);

/* The three processes have one list of hooks, which the last of them runs. */
STAND_IN(ldp_extensions_exit);
void sim_ldp_extensions_exit(void)
{
	if (ldpd_process == PROC_LDE_ENGINE)
		real_ldp_extensions_exit();
}

STAND_IN(exit);
void sim_exit(int status)
{
	assertf(status == 0, "ldpd has given up");
	longjmp(back, 1);
}

/* As on SIGTERM. The log then has each leak. */
static void stop(void)
{
	ldpd_process = PROC_LDP_ENGINE;
	run_child(terminate[ldpd_process]);
	ldpd_process = PROC_LDE_ENGINE;
	run_child(terminate[ldpd_process]);
	real_ext_features_fini();
	sim_flush_sockets();
	sim_say("idle -1\n");
	sim_ask();
	_exit(0);
}

static void pass_time(void)
{
}

const struct sim_command sim_process_commands[] = {
	{ "start", PROC_MAIN, start },
	{ "execute", PROC_MAIN, execute },
	{ "time", PROC_MAIN, pass_time },
	{ "stop", PROC_MAIN, stop },
	{},
};
