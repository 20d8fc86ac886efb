// SPDX-License-Identifier: GPL-2.0-or-later
/* Loads programs.bpf.c with libbpf, once for its maps and once for each set of constants. */

#include <zebra.h>

#include <fcntl.h>
#include <bpf/bpf.h>
#include <bpf/libbpf.h>

#include "lib/frr_pthread.h"
#include "zebra/debug.h"

#include "ldpd/ext/core/common/roster.h"
#include "ldpd/ext/core/zebra/keeper/netlink.h"
#include "ldpd/ext/core/zebra/keeper/program.h"
#include "ldpd/ext/core/zebra/keeper/wish.h"

/* clang-format off */
__asm__(".pushsection .rodata\n"
	".balign 8\n"
	"object_start: .incbin \"ldpd/ext_programs.o\"\n"
	"object_end:\n"
	".popsection");
/* clang-format on */

PREDECL_DLIST(programs);

struct program {
	struct ext_loaded loaded;
	struct programs_item item;
	size_t users;
};

DECLARE_DLIST(programs, struct program, item);

static struct programs_head programs = INIT_DLIST(programs);
/* It has the maps, and no program. */
static struct bpf_object *shared;

/* It guards the variables, and the change of that pointer. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct ext_variable *variables;

static struct bpf_program *entry_of(struct bpf_object *object, const struct ext_program *constants)
{
	return bpf_object__find_program_by_name(object, constants->place == EXT_IN_XDP
								? EXT_XDP_NAME
								: "ldp");
}

static int set_up(struct bpf_object *object, const struct ext_program *constants)
{
	struct bpf_program *program;
	struct bpf_map *map;
	int error = 0;

	bpf_object__for_each_program(program, object)
		bpf_program__set_autoload(program, constants
							   ? program == entry_of(object, constants)
							   : false);
	if (!constants)
		return 0;
	bpf_object__for_each_map(map, object)
	{
		if (strmatch(bpf_map__name(map), ".rodata.constants"))
			error = bpf_map__set_initial_value(map, constants, sizeof(*constants));
		else
			error = bpf_map__reuse_fd(map,
						  bpf_object__find_map_fd_by_name(shared,
										  bpf_map__name(
											  map)));
		if (error)
			break;
	}
	return error;
}

static struct bpf_object *load(const struct ext_program *constants)
{
	static uint32_t failed_round;
	static int error;
	struct bpf_object *object;

	if (failed_round == ext_keeper_round()) {
		ext_failed(error);
		return NULL;
	}
	object = bpf_object__open_mem(object_start, object_end - object_start, NULL);
	error = object ? -set_up(object, constants) : errno;
	error = error ? error : -bpf_object__load(object);
	if (!ext_failed(error))
		return object;
	failed_round = ext_keeper_round();
	bpf_object__close(object);
	return NULL;
}

/* Variables */

static void write_out(struct ext_variable *variable)
{
	if (shared)
		bpf_map_update_elem(bpf_object__find_map_fd_by_name(shared, variable->section),
				    &(uint32_t){ 0 }, variable->value, BPF_ANY);
}

void ext_variable_write(struct ext_variable *variable, const void *value)
{
	frr_mutex_lock_autounlock(&lock);
	if (!variable->listed) {
		variable->listed = true;
		variable->next = variables;
		variables = variable;
	}
	memcpy(variable->value, value, variable->size);
	if (!ext_wishes_are_left())
		write_out(variable);
}

bool ext_program_lookup(const char *map, const void *key, void *value)
{
	frr_mutex_lock_autounlock(&lock);
	return shared &&
	       !bpf_map_lookup_elem(bpf_object__find_map_fd_by_name(shared, map), key, value);
}

static void share(struct bpf_object *object)
{
	frr_mutex_lock_autounlock(&lock);
	shared = object;
	for (struct ext_variable *variable = variables; variable; variable = variable->next)
		write_out(variable);
}

/* Maps and programs */

/* Nothing tells of another program's write to a variable, so they are written each round. */
static bool have_maps(void)
{
	static uint32_t written_round;

	if (!shared)
		share(load(NULL));
	else if (written_round != ext_keeper_round())
		share(shared);
	written_round = ext_keeper_round();
	return shared;
}

int ext_program_map(const char *name)
{
	return have_maps() ? bpf_object__find_map_fd_by_name(shared, name) : -1;
}

const struct ext_loaded *ext_program_get(const struct ext_program *constants)
{
	struct bpf_prog_info info = {};
	uint32_t len = sizeof(info);
	struct bpf_object *object;
	struct program *program;
	int fd;

	frr_each (programs, &programs, program) {
		if (memcmp(&program->loaded.constants, constants, sizeof(*constants)) != 0)
			continue;
		program->users++;
		return &program->loaded;
	}

	object = have_maps() ? load(constants) : NULL;
	if (!object)
		return NULL;
	fd = fcntl(bpf_program__fd(entry_of(object, constants)), F_DUPFD_CLOEXEC, 0);
	ext_failed(fd < 0 ? errno : 0);
	bpf_object__close(object);
	if (fd < 0)
		return NULL;
	bpf_obj_get_info_by_fd(fd, &info, &len);

	program = XMALLOC(MTYPE_EXT_KEEPER, sizeof(*program));
	*program = (struct program){ { *constants, fd, info.id }, .users = 1 };
	programs_add_head(&programs, program);
	return &program->loaded;
}

void ext_program_put(const struct ext_loaded **loaded)
{
	struct program *program = (struct program *)*loaded;

	*loaded = NULL;
	if (!program || --program->users)
		return;
	close(program->loaded.fd);
	programs_del(&programs, program);
	XFREE(MTYPE_EXT_KEEPER, program);
}

bool ext_program_is_our_xdp(uint32_t id)
{
	struct bpf_prog_info info = {};
	uint32_t len = sizeof(info);
	int fd = id ? bpf_prog_get_fd_by_id(id) : -1;

	if (fd < 0)
		return false;
	bpf_obj_get_info_by_fd(fd, &info, &len);
	close(fd);
	return strmatch(info.name, EXT_XDP_NAME);
}

static int keeper_busy(bool busy)
{
	struct bpf_object *object = shared;

	if (busy)
		return 0;
	share(NULL);
	bpf_object__close(object);
	return 0;
}

static int PRINTFRR(2, 0)
	print(enum libbpf_print_level level, const char *format, va_list arguments)
{
	if (level == LIBBPF_WARN && IS_ZEBRA_DEBUG_KERNEL)
		vzlog(LOG_DEBUG, format, arguments);
	return 0;
}

void ext_programs_init(void)
{
	libbpf_set_print(print);
	hook_register(ext_keeper_busy, keeper_busy);
}
