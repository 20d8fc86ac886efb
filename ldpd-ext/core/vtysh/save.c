// SPDX-License-Identifier: GPL-2.0-or-later
/* Keeps ldp-extensions from being lost in silence, in a save or a load, while mgmtd is down. */

#include <zebra.h>
#include <sys/stat.h>

#include "lib/command.h"
#include "lib/frrstr.h"
#include "vtysh/vtysh.h"

#include "ldpd/ext/ldp_ext.h"
#include "ldpd/ext/core/common/handover.h"

/* An idle connection has nothing to read, unless the daemon has gone. */
static bool has_mgmtd(void)
{
	struct pollfd hangup = { .fd = -1, .events = POLLIN };

	for (size_t i = 0; i < array_size(vtysh_client); i++)
		if (vtysh_client[i].flag == VTYSH_MGMTD)
			hangup.fd = vtysh_client[i].fd;
	return hangup.fd >= 0 && poll(&hangup, 1, 0) == 0;
}

static bool is_in_use(void)
{
	int fd = ext_handover_open(vtydir);

	if (fd >= 0)
		close(fd);
	return fd >= 0;
}

static bool has_block(const char *path)
{
	FILE *file = fopen(path, "r");
	char line[VTY_BUFSIZ];
	bool found = false;

	if (!file)
		return false;
	while (!found && fgets(line, sizeof(line), file)) {
		cmd_skip_bom(line);
		found = frrstr_startswith(line + strspn(line, " \t"), "ldp-extensions");
	}
	fclose(file);
	return found;
}

bool ldp_ext_vtysh_may_save(struct vty *out)
{
	if (has_mgmtd() || (!is_in_use() && !has_block(frr_config)))
		return true;
	vty_out(out,
		"%% Nothing is saved: vtysh has no connection to mgmtd, so the file would lack ldp-extensions\n");
	return false;
}

bool ldp_ext_vtysh_could_load(const char *path)
{
	struct stat status;

	/* A pipe cannot be read again. */
	if (has_mgmtd() || stat(path, &status) || !S_ISREG(status.st_mode) || !has_block(path))
		return true;
	fprintf(stderr,
		"%% ldp-extensions is not loaded, since vtysh has no connection to mgmtd\n");
	return false;
}
