// SPDX-License-Identifier: GPL-2.0-or-later
/* Lists the ports that are kept from the router's IP stack. The others need no label table yet. */

#include <zebra.h>

#include <fcntl.h>

#include "lib/libfrr.h"

#include "ldpd/ext/core/common/json.h"
#include "ldpd/ext/core/common/roster.h"
#include "ldpd/ext/core/common/steps.h"
#include "ldpd/ext/core/zebra/customer/roster.h"

/* Sets of names: what the file has, what this review has found for it, and all that it has seen */
static json_object *written, *found_ports, *seen;

static void add(const char *name)
{
	json_object_boolean_true_add(found_ports, name);
}

static void begin(void)
{
	if (found_ports)
		return;
	found_ports = json_object_new_object();
	seen = json_object_new_object();
}

/* An XDP program on a bridge would keep any from its ports. */
void ext_roster_note(const struct interface *ifp, const struct ext_finding *found)
{
	begin();
	json_object_boolean_true_add(seen, ifp->name);
	if (found->roles && !CHECK_FLAG(found->roles, EXT_ROLE_BRIDGE) &&
	    (CHECK_FLAG(found->steps[0], EXT_STEP_CIRCUIT | EXT_STEP_CLOSED | EXT_STEP_OWN_LINK) ||
	     CHECK_FLAG(found->steps[1], EXT_STEP_ONLY_BRIDGED)))
		add(ifp->name);
}

/* A network manager deletes its VLANs and bonds as the host shuts down. */
static void add_if_absent(const struct ext_port_msg *config)
{
	if (ext_json_get(seen, config->name))
		return;
	if (CHECK_FLAG(config->roles, EXT_ROLE_CIRCUIT | EXT_ROLE_MEMBER) ||
	    (CHECK_FLAG(config->roles, EXT_ROLE_ORIGIN) && !config->takes_ip))
		add(config->name);
}

/* The host may lose its power at any time. */
static bool replace(const char *path)
{
	char draft[MAXPATHLEN + sizeof(".new")];
	bool done;
	int fd;

	if (!json_object_object_length(found_ports))
		return !unlink(path) || errno == ENOENT;
	snprintf(draft, sizeof(draft), "%s.new", path);
	fd = open(draft, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0644);
	if (fd < 0)
		return false;
	done = !json_object_to_fd(fd, found_ports, JSON_C_TO_STRING_PLAIN) && !fdatasync(fd);
	close(fd);
	return done && !rename(draft, path);
}

static void mark_served(bool served)
{
	char path[MAXPATHLEN];

	snprintf(path, sizeof(path), "%s/" EXT_ROSTER_SERVED, frr_runstatedir);
	if (served)
		close(open(path, O_WRONLY | O_CREAT | O_CLOEXEC, 0644));
	else
		unlink(path);
}

void ext_roster_write(bool complete)
{
	char path[MAXPATHLEN];

	snprintf(path, sizeof(path), "%s/" EXT_ROSTER, frr_libstatedir);
	if (!written)
		written = json_object_from_file(path);
	begin();
	ext_customers_each(add_if_absent);
	if (!complete && json_object_is_type(written, json_type_object)) {
		json_object_object_foreach (written, name, unused) {
			(void)unused;
			add(name);
		}
	}

	if (!json_object_equal(found_ports, written) && !replace(path))
		zlog_warn(
			"cannot write %s, so the customers' ports will be open after a reboot: %m",
			path);
	if (complete)
		mark_served(json_object_object_length(found_ports));
	json_object_free(seen);
	json_object_free(written);
	written = found_ports;
	found_ports = NULL;
}

void ext_roster_fini(void)
{
	json_object_free(written);
	written = NULL;
}
