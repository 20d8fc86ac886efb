// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * Finds the ports of the untrusted neighbors. A port stays a border once such a neighbor has had a
 * link there, even after a reboot, or the neighbor could open it by falling silent.
 */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/libfrr.h"

#include "ldpd/ext/core/lde/border.h"
#include "ldpd/ext/core/lde/config.h"
#include "ldpd/ext/core/lde/due.h"
#include "ldpd/ext/core/lde/interface.h"
#include "ldpd/ext/core/lde/port.h"
#include "ldpd/ext/core/lde/tree.h"

/* A label is held for longer than this after its Release, before it has a new meaning. */
#define TAKE_BACK_SECONDS 1

/*
 * By LSR ID and the name of a port, an object with its addresses there. It is NULL until it has
 * been read.
 */
static json_object *known;
/* The same, for the neighbors in the file that the configuration has yet to name */
static json_object *inherited;
static struct event *send_event, *review_timer;

static const char *path(void)
{
	static char text[MAXPATHLEN];

	snprintf(text, sizeof(text), "%s/ldpd-borders.json", frr_libstatedir);
	return text;
}

static bool has_borders(void)
{
	return known && json_object_object_length(known);
}

static json_object *ports_of(json_object *all, struct in_addr id)
{
	char text[INET_ADDRSTRLEN];
	json_object *ports = ext_json_get(all, inet_ntop(AF_INET, &id, text, sizeof(text)));

	return json_object_is_type(ports, json_type_object) ? ports : NULL;
}

/* Labels */

static void give(uint32_t label, void *ports)
{
	json_object_object_foreach ((json_object *)ports, name, unused) {
		(void)unused;
		if (ext_port_given(name) && label != NO_LABEL && label != MPLS_LABEL_IMPLICIT_NULL)
			ext_label_set_allow(ext_port_given(name), label, label, 1U << EXT_ON_TOP);
	}
}

static void give_all(const struct ext_peer *peer, json_object *ports)
{
	struct fec *fec;

	RB_FOREACH (fec, fec_tree, &ft)
		give(lde_sent_label((struct fec_node *)fec, peer->ln), ports);
	ext_dues_each(peer, give, ports);
}

static void send_given(struct event *event)
{
	ext_ports_send_given();
}

static int mapping_sending(struct lde_nbr *ln, struct fec_node *fn, const struct map *map)
{
	const struct ext_peer *peer = ln->ext;

	if (!peer || !peer->untrusted || !ports_of(known, peer->id))
		return 0;
	give(map->label, ports_of(known, peer->id));
	event_add_event(master, send_given, NULL, 0, &send_event);
	return 0;
}

static void review(struct event *event)
{
	ext_ports_review();
}

static int message_received(struct lde_nbr *ln, int type, const struct map *map)
{
	const struct ext_peer *peer = ln->ext;

	if (peer && peer->untrusted && type == IMSG_LABEL_RELEASE)
		event_add_timer(master, review, NULL, TAKE_BACK_SECONDS, &review_timer);
	return 0;
}

/* Ports */

/* An untrusted neighbor does not become trusted by taking another LSR ID. */
static bool is_untrusted_address(const char *name, const struct ext_prefix *address)
{
	char text[INET6_ADDRSTRLEN];

	inet_ntop(address->family, address->addr, text, sizeof(text));
	json_object_object_foreach (known, id, ports) {
		if (strmatch(id, text) || ext_json_get(ext_json_get(ports, name), text))
			return true;
	}
	return false;
}

static void add_trusted(struct ext_port_msg *port, const struct ext_interface *interface)
{
	const struct ext_link *link;

	port->trusted_count = 0;
	ext_peer_each (peer)
		darr_foreach_p (peer->links, link)
			if (interface && link->ifindex == interface->ifindex && !peer->untrusted &&
			    !is_untrusted_address(interface->name, &link->gateway) &&
			    port->trusted_count < array_size(port->trusted))
				port->trusted[port->trusted_count++] = link->gateway;
}

static void claim(const char *name, struct in_addr id)
{
	struct ext_port_msg *port = ext_port_claim(name, EXT_ROLE_BORDER);

	if (port->untrusted_count < array_size(port->untrusted))
		port->untrusted[port->untrusted_count++] = id;
	add_trusted(port, ext_interface_by_name(name));
}

/* A neighbor that keeps changing its address cannot make the record grow without end. */
static void note(json_object *ports, const struct ext_interface *interface,
		 const struct ext_prefix *address)
{
	json_object *addresses = interface ? ext_json_get(ports, interface->name) : NULL;
	char text[INET6_ADDRSTRLEN];

	if (!interface)
		return;
	if (!json_object_is_type(addresses, json_type_object)) {
		addresses = json_object_new_object();
		json_object_object_add(ports, interface->name, addresses);
	}
	if (json_object_object_length(addresses) < EXT_PORT_NEIGHBORS)
		json_object_boolean_true_add(addresses, inet_ntop(address->family, address->addr,
								  text, sizeof(text)));
}

/* A neighbor that runs no LDP is named by its address on the link. */
static json_object *find_ports(struct in_addr id)
{
	json_object *ports = NULL, *before = ports_of(known, id);
	const struct ext_peer *peer = ext_peer_by_id(id);
	const struct ext_link *link;
	struct ext_prefix address;

	if (!before || json_object_deep_copy(before, &ports, NULL))
		ports = json_object_new_object();
	ext_prefix_set_host(&address, AF_INET, &id);
	if (!ext_interface_within(&address))
		note(ports, ext_interface_facing(&address), &address);
	if (peer)
		darr_foreach_p (peer->links, link)
			note(ports, ext_interface_by_index(link->ifindex), &link->gateway);

	json_object_object_foreach (ports, name, unused) {
		(void)unused;
		claim(name, id);
	}
	if (peer)
		give_all(peer, ports);
	return ports;
}

static int ports_wanted(void)
{
	json_object *found = json_object_new_object();
	struct in_addr id;

	if (!known) {
		known = json_object_from_file(path());
		if (!json_object_is_type(known, json_type_object)) {
			json_object_free(known);
			known = json_object_new_object();
		}
		json_object_deep_copy(known, &inherited, NULL);
	}
	ext_config_each (neighbor, ext_settings.root, "neighbor") {
		const char *name = ext_config_string(neighbor, "lsr-id");

		yang_dnode_get_ipv4(&id, neighbor, "lsr-id");
		if (!ext_config_flag(neighbor, "untrusted"))
			continue;
		json_object_object_add(found, name, find_ports(id));
		json_object_object_del(inherited, name);
	}
	json_object_object_foreach (inherited, name, ports) {
		if (!ext_ports_are_complete())
			json_object_object_add(found, name, json_object_get(ports));
	}

	if (!json_object_object_length(found))
		unlink(path());
	else if (!json_object_equal(found, known) && json_object_to_file(path(), found))
		zlog_warn("cannot write %s: %m", path());
	json_object_free(known);
	known = found;
	return 0;
}

static int peer_event(struct ext_peer *peer, uint32_t features, enum ext_peer_event event)
{
	if (has_borders() && (event == EXT_PEER_CHANGED || event == EXT_PEER_ADJACENCIES))
		ext_ports_review();
	return 0;
}

void ext_borders_interface_changed(void)
{
	if (has_borders())
		event_add_timer_msec(master, review, NULL, 20, &review_timer);
}

void ext_borders_init(void)
{
	hook_register(ext_ports_wanted, ports_wanted);
	hook_register(ext_peer_event, peer_event);
	hook_register(lde_mapping_sending, mapping_sending);
	hook_register(lde_label_msg_received, message_received);
}

void ext_borders_fini(void)
{
	event_cancel(&send_event);
	event_cancel(&review_timer);
	json_object_free(known);
	json_object_free(inherited);
	known = inherited = NULL;
}
