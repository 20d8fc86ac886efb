// SPDX-License-Identifier: GPL-2.0-or-later
/* The commands that give a service its class and its rate. */

#include <zebra.h>

#include "ldpd/ext/core/common/block.h"
#include "ldpd/ext/core/mgmtd/mgmtd.h"

#include "ldpd/ext/core/mgmtd/service_clippy.c"

#define MAX_BANDWIDTH 1000000000000000ULL

static const char units[] = "kmg";

/* The digits after the point, in bits per second */
static int places_of(const char *unit)
{
	return unit ? 3 * (int)(strchr(units, unit[0]) - units + 1) : 0;
}

/* Returns 0 if it is not a whole number of bits per second within the range. */
static uint64_t read_rate(const char *text, char unit[2])
{
	const char *end = text + strspn(text, "0123456789."),
		   *point = memchr(text, '.', end - text);
	uint64_t rate = 0;
	int places;

	unit[0] = (char)tolower((unsigned char)*end);
	if (*end && (end[1] || !strchr(units, unit[0])))
		return 0;
	places = places_of(*end ? unit : NULL) - (point ? (int)(end - point) - 1 : 0);
	for (; text < end && rate <= MAX_BANDWIDTH; text++) {
		if (*text == '.' && text != point)
			return 0;
		rate = text == point ? rate : rate * 10 + (*text - '0');
	}
	for (; places > 0 && rate <= MAX_BANDWIDTH; places--)
		rate *= 10;
	return places == 0 && rate <= MAX_BANDWIDTH ? rate : 0;
}

/* clang-format off */
DEFPY_YANG(service_bandwidth, service_bandwidth_cmd,
	   "[no] bandwidth ![RATE$given]",
	   NO_STR
	   "What to reserve on its way\n"
	   "Bits per second, such as 64000, 500k, 10m or 2.5g\n")
/* clang-format on */
{
	char unit[2] = "", decimal[24];
	uint64_t rate = no ? 0 : read_rate(given, unit);

	if (!no && !rate) {
		vty_out(vty,
			"%% %s is not a bandwidth of 1 to 1000000g bits per second, such as 64000, 500k, 10m or 2.5g\n",
			given);
		return CMD_WARNING_CONFIG_FAILED;
	}
	snprintfrr(decimal, sizeof(decimal), "%" PRIu64, rate);
	ext_cli_set(vty, "./bandwidth", no ? NULL : decimal);
	ext_cli_set(vty, "./bandwidth-unit", unit[0] ? unit : NULL);
	return nb_cli_apply_changes(vty, NULL);
}

static void show_bandwidth(struct vty *vty, const struct lyd_node *dnode, bool show_defaults)
{
	const char *unit = lyd_get_value(yang_dnode_get(dnode, "../bandwidth-unit"));
	int places = places_of(unit), whole, end;
	char digits[24];

	end = snprintfrr(digits, sizeof(digits), "%0*" PRIu64, places + 1,
			 yang_dnode_get_uint64(dnode, NULL));
	whole = end - places;
	while (end > whole && digits[end - 1] == '0')
		end--;
	ext_cli_line(vty, dnode, "bandwidth %.*s%s%.*s%s\n", whole, digits, end > whole ? "." : "",
		     end - whole, digits + whole, unit ? unit : "");
}

/* clang-format off */
DEFPY_YANG(service_police, service_police_cmd,
	   "[no] police [burst (64-1000000000)$burst]",
	   NO_STR
	   "Drop what exceeds the bandwidth, where it enters\n"
	   "How much may pass at once; 50 ms of the bandwidth by default\n"
	   "Bytes\n")
/* clang-format on */
{
	nb_cli_enqueue_change(vty, ".", no ? NB_OP_DESTROY : NB_OP_CREATE, NULL);
	if (!no)
		ext_cli_set(vty, "./burst", burst_str);
	return nb_cli_apply_changes(vty, "./police");
}

static void show_police(struct vty *vty, const struct lyd_node *dnode, bool show_defaults)
{
	ext_cli_line(vty, dnode, "police");
	ext_cli_option(vty, dnode, "burst");
	vty_out(vty, "\n");
}

/* clang-format off */
DEFPY_YANG(service_class, service_class_cmd,
	   "[no] class ![(0-7)$number]",
	   NO_STR
	   "Give all of its packets one traffic class\n"
	   "The class\n")
/* clang-format on */
{
	return ext_cli_apply_leaf(vty, "class", no, number_str);
}

void ext_cli_show_rate(const char *path)
{
	char xpath[128];

	snprintf(xpath, sizeof(xpath), "%s/bandwidth", path);
	ext_cli_show(xpath, show_bandwidth);
	snprintf(xpath, sizeof(xpath), "%s/police", path);
	ext_cli_show(xpath, show_police);
}

void ext_cli_install_services(void)
{
	install_element(TUNNEL_1_NODE, &service_class_cmd);
	install_element(TUNNEL_2_NODE, &service_class_cmd);
	install_element(TUNNEL_2_NODE, &service_bandwidth_cmd);
	install_element(TUNNEL_2_NODE, &service_police_cmd);
	install_element(CIRCUIT_NODE, &service_class_cmd);
	install_element(CIRCUIT_NODE, &service_bandwidth_cmd);
	install_element(CIRCUIT_NODE, &service_police_cmd);
}
