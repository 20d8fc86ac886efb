// SPDX-License-Identifier: GPL-2.0-or-later
/* Statistics: operational state. */

#include <zebra.h>

#include "ldpd/ext/statistics/lde/statistics.h"

#define KEY_SIZE                                                                                   \
	(offsetof(struct ext_meter_reading, name) + sizeof(((struct ext_meter_reading *)0)->name))

static void add_rows(struct ext_state *state, uint8_t first, uint8_t last,
		     void (*describe)(const struct ext_meter_reading *reading,
				      struct json_object *row))
{
	const struct ext_meter_reading *reading;
	struct ext_meter_reading key = {};

	ext_state_start(state, &key, KEY_SIZE);
	key.kind = MAX(key.kind, first);
	for (reading = ext_meter_from(&key); ext_counting && reading && reading->kind <= last &&
					     ext_state_takes(state, reading, KEY_SIZE);
	     reading = ext_meter_next(reading)) {
		json_object *row;

		if (reading->kind == EXT_METER_PSEUDOWIRE)
			continue;
		row = json_object_new_object();
		describe(reading, row);
		ext_meter_reading_state(reading, row);
		ext_state_add(state, row);
	}
}

static void describe_service(const struct ext_meter_reading *reading, json_object *row)
{
	static const char *const kinds[] = { "source-route", "cr-lsp",		 "cr-segment",
					     "pseudowire",   "switched-segment", "bypass" };

	json_object_string_add(row, "kind", kinds[reading->kind]);
	json_object_string_add(row, "name", reading->name);
}

static void describe_fec(const struct ext_meter_reading *reading, json_object *row)
{
	static const char *const names[] = { "ingress-packets", "ingress-bytes", "transit-packets",
					     "transit-bytes" };

	json_object_string_add(row, "prefix", reading->name);
	for (size_t i = 0; i < array_size(names); i++)
		json_object_int_add(row, names[i], (int64_t)reading->counts[i]);
}

static void add_services(struct ext_state *state)
{
	add_rows(state, 0, EXT_METER_FEC - 1, describe_service);
}

static void add_fecs(struct ext_state *state)
{
	add_rows(state, EXT_METER_FEC, EXT_METER_FEC, describe_fec);
}

static bool read_prefix(const char *text, struct ext_cursor *key)
{
	struct ext_prefix prefix;

	if (!ext_prefix_parse(&prefix, text))
		return false;
	key->key[0] = EXT_METER_FEC;
	key->len = snprintfrr((char *)key->key + 1, sizeof(key->key) - 1, "%pLP", &prefix) + 2;
	return true;
}

static void add_totals(struct ext_state *state)
{
	json_object *row = json_object_new_object();

	json_object_boolean_add(row, "counting", ext_counting);
	if (statistics_fecs_left_out())
		json_object_int_add(row, "fecs-left-out", statistics_fecs_left_out());
	if (ext_meters_obstacle())
		json_object_string_add(row, "not-metered", ext_meters_obstacle());
	ext_state_add(state, row);
}

const struct ext_state_list statistics_state[] = {
	{ "service", add_services },
	{ "fec", add_fecs, read_prefix },
	{ "", add_totals },
	{},
};
