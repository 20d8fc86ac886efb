// SPDX-License-Identifier: GPL-2.0-or-later
/* Lists the ports that are kept from the router's IP stack. The others need no label table yet. */

#include <zebra.h>

#include <fcntl.h>

#include "lib/libfrr.h"

#include "ldpd/ext/core/common/digest.h"
#include "ldpd/ext/core/common/json.h"
#include "ldpd/ext/core/common/roster.h"
#include "ldpd/ext/core/common/steps.h"
#include "ldpd/ext/core/zebra/customer/roster.h"
#include "ldpd/ext/core/zebra/keeper/wish.h"

/* What an interface's change brings waits so long, since the host may be shutting down. */
#define STEADY_SECONDS 30

/* Sets of names: what the file has and should have, and what this review has found and seen */
static json_object *written, *wanted, *found_ports, *seen;
static uint64_t config_digest;
static struct event *timer;

static const char *path(void)
{
	static char text[MAXPATHLEN];

	snprintf(text, sizeof(text), "%s/" EXT_ROSTER, frr_libstatedir);
	return text;
}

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

/* One that has no interface now may have one after the reboot. */
static void note_configured(const struct ext_port_msg *config)
{
	uint32_t uses[] = { config->roles, config->takes_ip };

	config_digest = ext_digest(config_digest, config->name, strlen(config->name) + 1);
	config_digest = ext_digest(config_digest, uses, sizeof(uses));
	if (ext_json_get(seen, config->name))
		return;
	if (CHECK_FLAG(config->roles, EXT_ROLE_CIRCUIT | EXT_ROLE_MEMBER) ||
	    (CHECK_FLAG(config->roles, EXT_ROLE_ORIGIN) && !config->takes_ip))
		add(config->name);
}

/* The host may lose its power at any time. */
static bool replace(void)
{
	char draft[MAXPATHLEN + sizeof(".new")];
	bool done;
	int fd;

	if (!json_object_object_length(wanted))
		return !unlink(path()) || errno == ENOENT;
	snprintf(draft, sizeof(draft), "%s.new", path());
	fd = open(draft, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0644);
	if (fd < 0)
		return false;
	done = !json_object_to_fd(fd, wanted, JSON_C_TO_STRING_PLAIN) && !fdatasync(fd);
	close(fd);
	return done && !rename(draft, path());
}

static void mark_served(bool served)
{
	char name[MAXPATHLEN];

	snprintf(name, sizeof(name), "%s/" EXT_ROSTER_SERVED, frr_runstatedir);
	if (served)
		close(open(name, O_WRONLY | O_CREAT | O_CLOEXEC, 0644));
	else
		unlink(name);
}

static void write_wanted(struct event *event)
{
	event_cancel(&timer);
	if (replace()) {
		json_object_free(written);
		written = json_object_get(wanted);
		return;
	}
	zlog_warn("cannot write %s, which names the ports to close after a reboot: %m", path());
	event_add_timer(zrouter.master, write_wanted, NULL, STEADY_SECONDS, &timer);
}

void ext_roster_update(bool complete)
{
	uint64_t digest_before = config_digest;
	bool is_news;

	if (!wanted)
		written = json_object_from_file(path());
	begin();
	config_digest = EXT_DIGEST_START + complete;
	ext_customers_each(note_configured);
	if (!complete && json_object_is_type(written, json_type_object)) {
		json_object_object_foreach (written, name, unused) {
			(void)unused;
			add(name);
		}
	}
	is_news = !json_object_equal(found_ports, wanted);
	json_object_free(seen);
	json_object_free(wanted);
	wanted = found_ports;
	found_ports = NULL;

	if (is_news)
		event_cancel(&timer);
	if (config_digest != digest_before && !json_object_equal(wanted, written))
		write_wanted(NULL);
	else if (is_news && !json_object_equal(wanted, written))
		event_add_timer(zrouter.master, write_wanted, NULL, STEADY_SECONDS, &timer);
	if (complete)
		mark_served(json_object_object_length(wanted));
}

/* In a graceful restart, the next zebra would not open a port until it had taken over. */
void ext_roster_fini(void)
{
	event_cancel(&timer);
	if (!ext_wishes_are_left())
		mark_served(false);
	json_object_free(written);
	json_object_free(wanted);
	written = wanted = NULL;
}
