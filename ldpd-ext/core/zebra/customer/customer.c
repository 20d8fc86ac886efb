// SPDX-License-Identifier: GPL-2.0-or-later
/* Keeps the customers' ports by name, and tells bgpd which of them are borders. */

#include <zebra.h>

#include "lib/libfrr.h"

#include "ldpd/ext/core/zebra/customer/customer.h"

DEFINE_MTYPE_STATIC(ZEBRA, EXT_CUSTOMER, "LDP customer's port");

DEFINE_HOOK(ext_customers_changed, (bool complete), (complete));

static int customer_cmp(const struct ext_customer *a, const struct ext_customer *b)
{
	return strcmp(a->config.name, b->config.name);
}

DECLARE_RBTREE_UNIQ(ext_customers, struct ext_customer, item, customer_cmp);

static struct ext_customers_head customers = INIT_RBTREE_UNIQ(customers);
static uint32_t last_serial;

struct ext_customer *ext_customer_find(const char *name)
{
	struct ext_customer key;

	strlcpy(key.config.name, name, sizeof(key.config.name));
	return ext_customers_find(&customers, &key);
}

bool ext_has_customers(void)
{
	return ext_customers_count(&customers);
}

void ext_customers_each(void (*visit)(const struct ext_port_msg *config))
{
	const struct ext_customer *customer;

	frr_each (ext_customers_const, &customers, customer)
		visit(&customer->config);
}

void ext_customers_look_again(void)
{
	hook_call(ext_customers_changed, false);
}

/* Labels */

bool ext_block_uses(const struct ext_customer *customer, const struct ext_block *block,
		    uint64_t uses[EXT_USES])
{
	int64_t first = (int64_t)block->number * EXT_BLOCK_LABELS;
	int64_t low = MAX(customer->config.forbidden_low - first, 0);
	int64_t high = MIN(customer->config.forbidden_high - first, EXT_BLOCK_LABELS - 1);
	uint64_t forbidden = customer->config.forbidden_high && low <= high
				     ? UINT64_MAX >> (EXT_BLOCK_LABELS - 1 - (high - low)) << low
				     : 0;

	for (size_t use = 0; use < EXT_USES; use++) {
		uses[use] = 0;
		for (size_t source = 0; source < EXT_LABEL_SOURCES; source++)
			uses[use] |= block->uses[source][use] & ~forbidden;
	}
	return uses[EXT_ON_TOP] || uses[EXT_BENEATH];
}

void ext_customer_settle(struct ext_customer *customer)
{
	static const struct ext_block empty;
	struct ext_block *block;

	frr_each_safe (ext_blocks, &customer->blocks, block) {
		block->changed = false;
		if (memcmp(block->uses, empty.uses, sizeof(empty.uses)) != 0)
			continue;
		ext_blocks_del(&customer->blocks, block);
		XFREE(MTYPE_EXT_CUSTOMER, block);
	}
	customer->blocks_changed = false;
}

static void touch_labels(struct ext_customer *customer)
{
	struct ext_block *block;

	frr_each (ext_blocks, &customer->blocks, block)
		block->changed = customer->blocks_changed = true;
}

static void forget_labels(struct ext_customer *customer, enum ext_label_source source)
{
	struct ext_block *block;

	frr_each (ext_blocks, &customer->blocks, block)
		memset(block->uses[source], 0, sizeof(block->uses[source]));
	touch_labels(customer);
}

static void tell_bgpd(const struct ext_port_msg *config)
{
	if (!zebra_router_in_shutdown())
		ext_client_send(zserv_find_client(ZEBRA_ROUTE_BGP, 0), config);
}

static bool is_border(const struct ext_port_msg *config)
{
	return CHECK_FLAG(config->roles, EXT_ROLE_BORDER);
}

static void labels_received(const void *message)
{
	const struct ext_port_labels_msg *labels = message;
	struct ext_customer *customer = ext_customer_find(labels->name);

	if (!labels->name[0])
		frr_each (ext_customers, &customers, customer)
			if (is_border(&customer->config))
				tell_bgpd(&customer->config);
	if (!customer || (labels->source == EXT_FROM_BGP && !is_border(&customer->config)))
		return;

	for (size_t i = 0; i < labels->count; i++) {
		struct ext_block key = { .number = labels->blocks[i].number };
		struct ext_block *block = ext_blocks_find(&customer->blocks, &key);

		if (!block) {
			block = memcpy(XMALLOC(MTYPE_EXT_CUSTOMER, sizeof(key)), &key, sizeof(key));
			ext_blocks_add(&customer->blocks, block);
		}
		memcpy(block->uses[labels->source], labels->blocks[i].uses, sizeof(key.uses[0]));
		block->changed = customer->blocks_changed = true;
	}
	hook_call(ext_customers_changed, false);
}

/* Ports */

static void customer_free(struct ext_customer *customer)
{
	struct ext_block *block;

	if (is_border(&customer->config)) {
		customer->config.roles = 0;
		tell_bgpd(&customer->config);
	}
	while ((block = ext_blocks_pop(&customer->blocks)))
		XFREE(MTYPE_EXT_CUSTOMER, block);
	ext_customers_del(&customers, customer);
	XFREE(MTYPE_EXT_CUSTOMER, customer);
}

static void configure(struct ext_customer *customer, const struct ext_port_msg *config)
{
	if (!customer) {
		customer = XCALLOC(MTYPE_EXT_CUSTOMER, sizeof(*customer));
		strlcpy(customer->config.name, config->name, sizeof(customer->config.name));
		customer->serial = ++last_serial;
		ext_customers_add(&customers, customer);
	}
	if (is_border(config) || is_border(&customer->config))
		tell_bgpd(config);
	if (customer->stale) {
		forget_labels(customer, EXT_FROM_CONFIG);
		customer->serial = ++last_serial;
	}
	if (!is_border(config))
		forget_labels(customer, EXT_FROM_BGP);
	/* The forbidden range may have changed. */
	touch_labels(customer);
	customer->config = *config;
	customer->stale = false;
}

static void port_received(const void *message)
{
	const struct ext_port_msg *config = message;
	struct ext_customer *customer = ext_customer_find(config->name);

	if (!config->name[0]) {
		frr_each_safe (ext_customers, &customers, customer)
			if (customer->stale)
				customer_free(customer);
	} else if (config->roles) {
		configure(customer, config);
	} else if (customer) {
		customer_free(customer);
	}
	hook_call(ext_customers_changed, !config->name[0]);
}

void ext_customers_ldpd_gone(void)
{
	struct ext_customer *customer;

	frr_each (ext_customers, &customers, customer) {
		customer->stale = true;
		forget_labels(customer, EXT_FROM_LDP);
	}
	hook_call(ext_customers_changed, false);
}

static int client_closed(struct zserv *client)
{
	struct ext_customer *customer;

	if (client->proto != ZEBRA_ROUTE_BGP || client->session_id)
		return 0;
	frr_each (ext_customers, &customers, customer)
		forget_labels(customer, EXT_FROM_BGP);
	return hook_call(ext_customers_changed, false);
}

static bool gives_labels(const struct zserv *client)
{
	return client->proto == ZEBRA_ROUTE_LDP || client->proto == ZEBRA_ROUTE_BGP;
}

static int fini(void)
{
	while (ext_has_customers())
		customer_free(ext_customers_first(&customers));
	return 0;
}

void ext_customers_start(void)
{
	ext_ldpd_listen(EXT_ZAPI_PORT, port_received);
	ext_client_listen(EXT_ZAPI_PORT_LABELS, labels_received, gives_labels);
	hook_register(zserv_client_close, client_closed);
	hook_register(frr_fini, fini);
}
