// SPDX-License-Identifier: GPL-2.0-or-later
/* The BPF programs and their maps, which stay loaded while any wish needs them. */

#ifndef _LDP_EXT_CORE_ZEBRA_KEEPER_PROGRAM_H
#define _LDP_EXT_CORE_ZEBRA_KEEPER_PROGRAM_H

#include "ldpd/ext/core/common/steps.h"
#include "ldpd/ext/core/zebra/keeper/wish.h"

/* A section of the programs' global data. Its value is zeros until it is first written. */
struct ext_variable {
	const char *section;
	size_t size;
	void *value;
	/* The keeper's */
	struct ext_variable *next;
	bool listed;
};

/* This takes effect at once, waits for nothing, and may be called from any thread. */
extern void ext_variable_write(struct ext_variable *variable, const void *value);

/* The same goes for this, which reads a map's entry. False if there is none. */
extern bool ext_program_lookup(const char *map, const void *key, void *value);

/* The rest is for the dataplane thread. Each function returns NULL or -1 after ext_failed(). */

struct ext_loaded {
	struct ext_program constants;
	int fd;
	uint32_t id;
};

/* Those with the same constants are one. */
extern const struct ext_loaded *ext_program_get(const struct ext_program *constants);
extern void ext_program_put(const struct ext_loaded **loaded);
/* Whether this zebra, an earlier one or ldp-close-ports has loaded it */
extern bool ext_program_is_our_xdp(uint32_t id);
/* A map's descriptor, which is good until the keeper has no wish left */
extern int ext_program_map(const char *name);

/* For events/ */
extern void ext_programs_init(void);

/* For program.c, which has the BPF object between them */
extern const char object_start[] __attribute__((visibility("hidden")));
extern const char object_end[] __attribute__((visibility("hidden")));

#endif /* _LDP_EXT_CORE_ZEBRA_KEEPER_PROGRAM_H */
