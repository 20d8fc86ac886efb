// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * How a process lists its plugins. Each process has its own table of operations, in its
 * own header.
 */

#ifndef _LDP_EXT_CORE_COMMON_PLUGIN_H
#define _LDP_EXT_CORE_COMMON_PLUGIN_H

#include "lib/compiler.h"

#define EXT_MAX_FEATURES 16

/* A list has room for a pointer for each feature, and ends with NULL. */
#define EXT_APPEND(list, item)                                                                     \
	({                                                                                         \
		size_t count_ = 0;                                                                 \
		while ((list)[count_])                                                             \
			count_++;                                                                  \
		assert(count_ < EXT_MAX_FEATURES);                                                 \
		(list)[count_] = (item);                                                           \
	})

/* Appends the variable before main() runs. */
#define EXT_REGISTER(list, variable)                                                               \
	static void __attribute__((constructor)) register_##variable(void)                         \
	{                                                                                          \
		EXT_APPEND(list, &(variable));                                                     \
	}                                                                                          \
	MACRO_REQUIRE_SEMICOLON()

/* The loop has a name apart because checkpatch refuses a loop macro that expands to another. */
#define EXT_LIST_LOOP(item, list)                                                                  \
	for (typeof((list)[0]) item, *each_ = (list); (item = *each_); each_++)
#define ext_list_each(item, list) EXT_LIST_LOOP(item, list)

/* These two are for a process's events/ folder, and walk the list that its header names. */
#define ext_plugin_each(plugin) EXT_LIST_LOOP(plugin, EXT_PLUGINS)

/* Calls an operation of every plugin that has it. */
#define EXT_CALL(op, ...)                                                                          \
	({                                                                                         \
		ext_plugin_each (plugin_)                                                          \
			if (plugin_->op)                                                           \
				plugin_->op(__VA_ARGS__);                                          \
	})

#endif /* _LDP_EXT_CORE_COMMON_PLUGIN_H */
