// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * ldp-close-ports [NAME]: has the customers' ports, or one interface if it is among them, drop all
 * that arrives until zebra has put its screens there. It uses XDP, since a qdisc of ours would
 * make the operator's "tc qdisc add" fail as the port is set up.
 */

#include "config.h"

#include <errno.h>
#include <net/if.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>
#include <bpf/bpf.h>
#include <bpf/libbpf.h>
#include <json-c/json.h>
#include <linux/if_link.h>

#include "lib/config_paths.h"

#include "ldpd/ext/core/common/roster.h"

#define ROSTER FRR_LIBSTATE_PATH "/" EXT_ROSTER

static const struct bpf_insn drop_all[] = {
	{ .code = BPF_ALU64 | BPF_MOV | BPF_K, .dst_reg = BPF_REG_0, .imm = XDP_DROP },
	{ .code = BPF_JMP | BPF_EXIT },
};

static int close_port(const struct if_nameindex *port, int program)
{
	const char *name = port->if_name;
	int ifindex = (int)port->if_index, error;
	__u32 present = 0;

	if (!bpf_xdp_query_id(ifindex, XDP_FLAGS_SKB_MODE, &present) && present)
		return 0;
	error = -bpf_xdp_attach(ifindex, program, XDP_FLAGS_SKB_MODE | XDP_FLAGS_UPDATE_IF_NOEXIST,
				NULL);
	/* The unit and the udev rule may come at the same time. */
	if (error == EBUSY)
		return 0;
	if (error)
		fprintf(stderr, "cannot close %s: %s\n", name, strerror(error));
	else
		fprintf(stderr, "%s is a customer's port, and is closed until ldpd is running\n",
			name);
	return error != 0;
}

int main(int argc, char **argv)
{
	struct if_nameindex *all;
	json_object *ports;
	int program, failed = 0;

	if (access(ROSTER, F_OK) || !access(FRR_RUNSTATE_PATH "/" EXT_ROSTER_SERVED, F_OK))
		return 0;
	ports = json_object_from_file(ROSTER);
	if (!json_object_is_type(ports, json_type_object)) {
		fprintf(stderr, "cannot read the ports from %s\n", ROSTER);
		return 1;
	}
	libbpf_set_print(NULL);
	program = bpf_prog_load(BPF_PROG_TYPE_XDP, EXT_XDP_NAME, "GPL", drop_all,
				sizeof(drop_all) / sizeof(drop_all[0]), NULL);
	if (program < 0) {
		fprintf(stderr, "cannot load a BPF program: %s\n", strerror(-program));
		return 1;
	}
	/* The kernel needs a port to come before its VLANs, as it does here. */
	all = if_nameindex();
	if (!all) {
		perror("cannot list the interfaces");
		return 1;
	}
	for (const struct if_nameindex *each = all; each->if_index; each++)
		if (json_object_object_get_ex(ports, each->if_name, NULL) &&
		    (argc < 2 || strcmp(each->if_name, argv[1]) == 0))
			failed |= close_port(each, program);
	if_freenameindex(all);
	json_object_put(ports);
	return failed;
}
