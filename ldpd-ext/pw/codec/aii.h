// SPDX-License-Identifier: GPL-2.0-or-later
/* Attachment identifiers of type 2 (RFC 5003), and prefixes of them. */

#ifndef _LDP_EXT_PW_CODEC_AII_H
#define _LDP_EXT_PW_CODEC_AII_H

#define AII_LEN		12
#define AII_BITS	96
#define AII_ROUTER_BITS 64
#define AII_TEXT_SIZE	48

/* Global ID, prefix and AC ID, in network order */
struct aii {
	uint8_t bytes[AII_LEN];
};

struct aii_prefix {
	struct aii aii;
	uint8_t len;
};

static inline int aii_cmp(const struct aii *a, const struct aii *b)
{
	return memcmp(a, b, sizeof(*a));
}

static inline int aii_prefix_cmp(const void *a, const void *b)
{
	return memcmp(a, b, sizeof(struct aii_prefix));
}

/* The draft's section 3.1, with 0 for the default route of its 4.1.2 */
static inline bool aii_length_is_valid(unsigned int len)
{
	return len == 0 || (len >= 32 && len <= AII_ROUTER_BITS) || len == AII_BITS;
}

/* Copies the first len bits, and clears the others. */
extern struct aii_prefix aii_prefix_of(const uint8_t *bytes, uint8_t len);
extern bool aii_prefix_covers(const struct aii_prefix *prefix, const struct aii *aii);

/* With no length, an AII is a prefix of 96 bits and a global ID and prefix is one of 64. */
extern bool aii_parse(const char *text, struct aii_prefix *prefix);
extern const char *aii_text(const struct aii *aii, char text[AII_TEXT_SIZE]);
extern const char *aii_router_text(const struct aii *aii, char text[AII_TEXT_SIZE]);
extern const char *aii_prefix_text(const struct aii_prefix *prefix, char text[AII_TEXT_SIZE]);

#endif /* _LDP_EXT_PW_CODEC_AII_H */
