// SPDX-License-Identifier: GPL-2.0-or-later
/* The encoding of a MAC Address Withdraw. */

#include <zebra.h>

#include "ldpd/ext/pw/codec/mac.h"

#define TLV_MAC_FLUSH	0x0406
#define FLUSH_OWN	0x40
#define FLUSH_CUSTOMERS 0x80
#define PW_TYPE_BITS	0x7fff

/* One that also withdraws the router's own addresses is ldpd's. */
bool pw_mac_claims(const struct ext_msg *msg)
{
	struct ext_tlv tlv;

	return msg->type == MSG_TYPE_ADDRWITHDRAW &&
	       ext_tlv_find(msg, TLV_TYPE(TLV_TYPE_MAC_LIST), &tlv) &&
	       (!ext_tlv_find(msg, TLV_TYPE_ADDRLIST, &tlv) || tlv.value.len <= sizeof(uint16_t));
}

static uint32_t decode_fec(struct ext_bytes value, struct pw_mac_withdraw *withdraw)
{
	uint8_t info_len;

	if (!value.len || value.at[0] != MAP_TYPE_PWID)
		return value.len ? 0 : S_BAD_TLV_LEN;
	if (value.len < FEC_PWID_ELM_MIN_LEN)
		return S_BAD_TLV_LEN;
	ext_get8(&value);
	withdraw->pw_type = ext_get16(&value) & PW_TYPE_BITS;
	info_len = ext_get8(&value);
	ext_get32(&value);
	if (info_len > value.len || (info_len && info_len < FEC_PWID_SIZE))
		return S_BAD_TLV_LEN;
	withdraw->pw_id = info_len ? ext_get32(&value) : 0;
	return 0;
}

uint32_t pw_mac_parse(const struct ext_msg *msg, struct pw_mac_withdraw *withdraw,
		      struct ext_decoded *out)
{
	struct ext_bytes bytes = msg->tlvs;
	bool has_fec = false;
	uint32_t error = 0;
	struct ext_tlv tlv;

	memset(withdraw, 0, sizeof(*withdraw));
	while (!error && ext_tlv_next(&bytes, &tlv)) {
		switch (tlv.type) {
		case TLV_TYPE_ADDRLIST:
			break;
		case TLV_TYPE_FEC:
			has_fec = true;
			error = decode_fec(tlv.value, withdraw);
			break;
		case TLV_TYPE(TLV_TYPE_MAC_LIST):
			withdraw->addresses = tlv.value;
			error = tlv.value.len % ETH_ALEN ? S_BAD_TLV_LEN : 0;
			break;
		case TLV_MAC_FLUSH:
			withdraw->senders_own = tlv.value.len &&
						(tlv.value.at[0] & (FLUSH_OWN | FLUSH_CUSTOMERS)) ==
							FLUSH_OWN;
			break;
		default:
			error = ext_tlv_unused(&tlv, out);
		}
	}
	if (error)
		return error;
	if (bytes.len)
		return S_BAD_TLV_LEN;
	return has_fec ? 0 : S_MISS_MSG;
}

size_t pw_mac_room(size_t pdu_len)
{
	size_t tlvs = 3UL * TLV_HDR_SIZE + sizeof(uint16_t) + FEC_PWID_ELM_MIN_LEN + FEC_PWID_SIZE;

	return (pdu_len - LDP_HDR_SIZE - LDP_MSG_SIZE - tlvs) / ETH_ALEN;
}

void pw_mac_encode(struct stream *s, const struct pw_mac_withdraw *withdraw)
{
	size_t mark = ext_tlv_begin(s, TLV_TYPE_ADDRLIST);

	stream_putw(s, AF_IPV4);
	ext_tlv_end(s, mark);

	mark = ext_tlv_begin(s, TLV_TYPE_FEC);
	stream_putc(s, MAP_TYPE_PWID);
	stream_putw(s, withdraw->pw_type);
	stream_putc(s, FEC_PWID_SIZE);
	stream_putl(s, 0);
	stream_putl(s, withdraw->pw_id);
	ext_tlv_end(s, mark);

	mark = ext_tlv_begin(s, TLV_TYPE_MAC_LIST);
	if (withdraw->addresses.len)
		stream_put(s, withdraw->addresses.at, withdraw->addresses.len);
	ext_tlv_end(s, mark);

	if (!withdraw->senders_own)
		return;
	mark = ext_tlv_begin(s, UNKNOWN_FLAG | FORWARD_FLAG | TLV_MAC_FLUSH);
	stream_putc(s, FLUSH_OWN);
	ext_tlv_end(s, mark);
}
