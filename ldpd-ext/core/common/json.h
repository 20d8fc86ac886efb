// SPDX-License-Identifier: GPL-2.0-or-later
/* FRR's JSON library, and a reader that it lacks */

#ifndef _LDP_EXT_CORE_COMMON_JSON_H
#define _LDP_EXT_CORE_COMMON_JSON_H

#include "lib/json.h"

/* NULL if the object is NULL or has no such member */
static inline json_object *ext_json_get(const json_object *object, const char *key)
{
	json_object *member = NULL;

	json_object_object_get_ex(object, key, &member);
	return member;
}

#endif /* _LDP_EXT_CORE_COMMON_JSON_H */
