// SPDX-License-Identifier: GPL-2.0-or-later
/* Numbers the LSPs that start here. With its old LSPID, an LSP takes over its old labels. */

#include <zebra.h>

#include "lib/darr.h"
#include "lib/id_alloc.h"

#include "ldpd/ext/core/lde/config.h"
#include "ldpd/ext/core/lde/record.h"
#include "ldpd/ext/cr/lde/cr.h"

static struct ext_record record = { "ldpd.lsp-ids" };
static struct id_alloc *ids;
static uint32_t taken;
/* By ID, the keys of the last ldpd that nobody has asked for yet; a darr */
static uint64_t *inherited;

static void inherit(uint32_t index, uint64_t key)
{
	*darr_ensure_i_mt(inherited, index - EXT_RECORD_FIRST, MTYPE_CR_LSP) = key;
	idalloc_reserve(ids, index - EXT_RECORD_FIRST);
}

uint32_t cr_id_take(const char *name)
{
	uint64_t key = ext_key("lsp", name, strlen(name));
	uint32_t id = 0;

	if (!ids) {
		ids = idalloc_new("CR-LSP IDs");
		if (ext_recovery == EXT_RECOVERED)
			ext_record_remove(&record);
		ext_record_read(&record, inherit);
	}
	while (id < darr_len(inherited) && inherited[id] != key)
		id++;
	if (id < darr_len(inherited))
		inherited[id] = 0;
	else
		id = idalloc_allocate(ids);
	ext_record_write(&record, EXT_RECORD_FIRST + id, key);
	taken++;
	return id;
}

void cr_id_give_back(uint32_t id)
{
	idalloc_free(ids, id);
	if (ext_exiting())
		return;
	ext_record_write(&record, EXT_RECORD_FIRST + id, 0);
	if (!--taken && !inherited)
		ext_record_remove(&record);
}

void cr_ids_recovered(void)
{
	for (uint32_t id = 0; id < darr_len(inherited); id++) {
		if (!inherited[id])
			continue;
		taken++;
		cr_id_give_back(id);
	}
	darr_free(inherited);
}
