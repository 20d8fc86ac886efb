// SPDX-License-Identifier: GPL-2.0-or-later
/* The extensions' part in zebra. Each file registers itself with EXT_ZEBRA_INIT(). */

#ifndef _LDP_EXT_CORE_ZEBRA_ZEBRA_H
#define _LDP_EXT_CORE_ZEBRA_ZEBRA_H

#include "lib/hook.h"
#include "lib/memory.h"
#include "zebra/zebra_router.h"
#include "zebra/zebra_vrf.h"
#include "zebra/zserv.h"

#include "ldpd/ext/core/common/zapi.h"

/* zebra has started, and has no client yet. */
DECLARE_HOOK(ext_zebra_init, (), ());
/* ldpd has gone, and all that it asked for must go too. */
DECLARE_HOOK(ext_zebra_client_gone, (), ());

#define EXT_ZEBRA_INIT(init)                                                                       \
	static void __attribute__((constructor)) register_##init(void)                             \
	{                                                                                          \
		hook_register(ext_zebra_init, init);                                               \
	}                                                                                          \
	MACRO_REQUIRE_SEMICOLON()

extern struct label_manager lbl_mgr;

static inline struct zebra_vrf *ext_zebra_vrf(void)
{
	return zebra_vrf_lookup_by_id(VRF_DEFAULT);
}

#endif /* _LDP_EXT_CORE_ZEBRA_ZEBRA_H */
