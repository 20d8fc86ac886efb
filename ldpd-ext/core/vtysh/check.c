// SPDX-License-Identifier: GPL-2.0-or-later
/* "vtysh -C": has a private mgmtd check the constraints of a file, with no daemon running. */

#include <zebra.h>

#include "lib/command.h"
#include "vtysh/vtysh.h"

#include "ldpd/ext_config.h"
#include "ldpd/ext/ldp_ext.h"

#define MGMTD LDP_EXT_SBINDIR "/mgmtd"

/* It lives for as long as its connection, unless it has failed. */
static void check_it_ran(void)
{
	for (size_t i = 0; i < array_size(vtysh_client); i++) {
		if (vtysh_client[i].flag == VTYSH_MGMTD && vtysh_client[i].fd < 0) {
			fprintf(stderr, "%% The check is incomplete, since %s has failed\n", MGMTD);
			_exit(CMD_WARNING_CONFIG_FAILED);
		}
	}
}

bool ldp_ext_vtysh_start_check(void)
{
	int ends[2];
	pid_t pid = -1;

	if (access(MGMTD, X_OK) == 0 &&
	    socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) == 0)
		pid = fork();
	if (pid < 0) {
		fprintf(stderr, "%% Only the syntax is checked, since %s cannot be run: %s\n",
			MGMTD, strerror(errno));
		return false;
	}
	if (pid == 0) {
		dup2(ends[1], STDIN_FILENO);
		dup2(ends[1], STDOUT_FILENO);
		execl(MGMTD, "mgmtd", LDP_EXT_CHECK_OPTION, NULL);
		_exit(1);
	}
	close(ends[1]);
	for (size_t i = 0; i < array_size(vtysh_client); i++)
		if (vtysh_client[i].flag == VTYSH_MGMTD)
			vtysh_client[i].fd = ends[0];
	/* vtysh would otherwise replace a lost connection with one to the real mgmtd. */
	strlcpy(vtydir, "/dev/null", sizeof("/dev/null"));
	atexit(check_it_ran);
	return true;
}
