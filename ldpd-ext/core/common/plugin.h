// SPDX-License-Identifier: GPL-2.0-or-later
/*
 * How a process lists its plugins. Each process has its own table of operations, in its
 * own header.
 */

#ifndef _LDP_EXT_CORE_COMMON_PLUGIN_H
#define _LDP_EXT_CORE_COMMON_PLUGIN_H

#include "lib/compiler.h"

#define EXT_MAX_FEATURES 16

/* Appends the variable to a list that ends with NULL, before main() runs. */
#define EXT_REGISTER(list, variable)                                                               \
	static void __attribute__((constructor)) register_##variable(void)                         \
	{                                                                                          \
		size_t count = 0;                                                                  \
                                                                                                   \
		while ((list)[count])                                                              \
			count++;                                                                   \
		assert(count < EXT_MAX_FEATURES);                                                  \
		(list)[count] = &(variable);                                                       \
	}                                                                                          \
	MACRO_REQUIRE_SEMICOLON()

#define ext_list_each(item, list)                                                                  \
	for (typeof((list)[0]) *each_ = (list), item; (item = *each_); each_++)

/* These two are for a process's events/ folder, and walk the list that its header names. */
#define ext_plugin_each(plugin) ext_list_each (plugin, EXT_PLUGINS)

/* Calls an operation of every plugin that has it. */
#define EXT_CALL(op, ...)                                                                          \
	({                                                                                         \
		ext_plugin_each (plugin_)                                                          \
			if (plugin_->op)                                                           \
				plugin_->op(__VA_ARGS__);                                          \
	})

#endif /* _LDP_EXT_CORE_COMMON_PLUGIN_H */
