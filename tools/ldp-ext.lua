-- SPDX-License-Identifier: GPL-2.0-or-later
-- A Wireshark dissector for ldpd-ext's TLVs, FEC type, address family and status codes.
-- Wireshark's own LDP dissector has no hooks, so this one reads each PDU again after it.
--
--   tshark -X lua_script:ldp-ext.lua -r capture.pcap -O ldp_ext

local proto = Proto("ldp_ext", "LDP extensions")
local ldp = Field.new("ldp")
local echo = Field.new("mpls-echo")

local FEC_TLV, ADDRESS_LIST_TLV, STATUS_TLV, NEEDS_ID = 0x0100, 0x0101, 0x0300, 0x3e00

-- Each is a preference, named as in the "code-point" command.
local DEFAULTS = {
	{ "experiment_id", 0xf0465252 },
	{ "resolution_nexthop_tlv", 0x3f01 },
	{ "next_nexthop_tlv", 0x3f02 },
	{ "aii_capability", 0x3f03, capability = "AII" },
	{ "resolution_nexthop_capability", 0x3f04, capability = "Resolution Nexthop" },
	{ "lm_address_capability", 0x3f05, capability = "LM-Address" },
	{ "restart_capability", 0x3f06, capability = "Graceful restart" },
	{ "path_identifier_tlv", 0x3f07 },
	{ "lm_address_fec", 192 },
	{ "aii_address_family", 65534 },
	{ "incompatible_resolution_nexthop", 0x3f000001, status = "Incompatible Resolution Nexthop" },
	{ "missing_resolution_nexthop", 0x3f000002, status = "Missing Resolution Nexthop" },
	{ "missing_fec_tlv", 0x3f000003, status = "Missing FEC TLV" },
	{ "label_value_not_available", 0x3f000004, status = "Label Value Not Available" },
	{ "dwl_conflict", 0x3f000005, status = "DWL Conflict" },
	{ "next_nexthop_request", 0x3f000006, status = "Next-Nexthop Request" },
	{ "next_nexthop_withdraw", 0x3f000007, status = "Next-Nexthop Withdraw" },
	{ "ping_external_fec", 31740 },
	{ "ping_lm_address_fec", 31741 },
	{ "ping_cr_lsp_fec", 31742 },
}
for _, point in ipairs(DEFAULTS) do
	local title = point[1]:gsub("_", "-")
	proto.prefs[point[1]] = Pref.string(title, string.format("0x%X", point[2]), "Decimal, or hexadecimal after 0x")
end

local fields = {
	nexthop = ProtoField.string("ldp_ext.resolution_nexthop", "Resolution Nexthop"),
	label = ProtoField.uint32("ldp_ext.next_nexthop.label", "Next-nexthop label"),
	router = ProtoField.ipv4("ldp_ext.next_nexthop.router", "Next-nexthop router"),
	capability = ProtoField.string("ldp_ext.capability", "Capability"),
	announced = ProtoField.bool("ldp_ext.capability.announced", "Announced", 8, nil, 0x80),
	lm_address = ProtoField.string("ldp_ext.lm_address", "LM-Address"),
	aii = ProtoField.string("ldp_ext.aii", "AII prefix"),
	status = ProtoField.string("ldp_ext.status", "Status"),
	path_id = ProtoField.uint32("ldp_ext.path_identifier", "Path Identifier"),
	ping_fec = ProtoField.string("ldp_ext.ping_fec", "LSP ping FEC"),
}
proto.fields = fields

local function code_point(name)
	return tonumber(proto.prefs[name])
end

local function name_of(kind, value)
	for _, point in ipairs(DEFAULTS) do
		if point[kind] and code_point(point[1]) == value then
			return point[kind]
		end
	end
end

local function add_address(add, field, bytes)
	add(field, bytes, tostring(bytes:len() == 4 and bytes:ipv4() or bytes:ipv6()))
end

local function lm_addresses(add, value)
	local at = 0
	while at + 4 < value:len() and value(at, 1):uint() == code_point("lm_address_fec") do
		local length = value(at + 3, 1):uint()
		if (length ~= 4 and length ~= 16) or at + 4 + length > value:len() then
			return
		end
		add_address(add, fields.lm_address, value(at + 4, length))
		at = at + 4 + length
	end
end

local function aii_text(entry, bits)
	if bits == 0 then
		return "default"
	end
	local bytes = entry:bytes()
	bytes:set_size(13)
	local function word(at)
		return tonumber(bytes:subset(at, 4):tohex(), 16)
	end
	local text = string.format("%.0f:%d.%d.%d.%d", word(1), bytes:get_index(5), bytes:get_index(6),
		bytes:get_index(7), bytes:get_index(8))
	return text .. (bits > 64 and string.format(":%.0f/", word(9)) or "/") .. bits
end

local function aii_prefixes(add, value)
	local at = 2
	while at < value:len() do
		local bits = value(at, 1):uint()
		local length = 1 + math.ceil(bits / 8)
		if bits > 96 or at + length > value:len() then
			return
		end
		add(fields.aii, value(at, length), aii_text(value(at, length), bits))
		at = at + length
	end
end

local function own_tlv(add, kind, value)
	local capability = name_of("capability", kind)
	if capability then
		add(fields.capability, value, capability):add(fields.announced, value(0, 1))
	elseif kind == code_point("resolution_nexthop_tlv") and (value:len() == 8 or value:len() == 20) then
		add_address(add, fields.nexthop, value(4, value:len() - 4))
	elseif kind == code_point("next_nexthop_tlv") then
		for at = 0, value:len() - 8, 8 do
			add(fields.label, value(at, 4)):add(fields.router, value(at + 4, 4))
		end
	elseif kind == code_point("path_identifier_tlv") and value:len() == 4 then
		add(fields.path_id, value)
	end
end

local function tlv(add, kind, value)
	if kind == FEC_TLV then
		lm_addresses(add, value)
	elseif kind == ADDRESS_LIST_TLV then
		if value:len() > 2 and value(0, 2):uint() == code_point("aii_address_family") then
			aii_prefixes(add, value)
		end
	elseif kind == STATUS_TLV then
		local status = value:len() >= 4 and name_of("status", value(0, 4):uint() % 0x40000000)
		if status then
			add(fields.status, value(0, 4), status)
		end
	elseif kind < NEEDS_ID then
		own_tlv(add, kind, value)
	elseif value:len() > 4 and value(0, 4):uint() == code_point("experiment_id") then
		own_tlv(add, kind, value(4, value:len() - 4))
	end
end

-- PDUs, messages and TLVs all have a length in their second 16 bits.
local function each_item(bytes, at, visit)
	while at + 4 <= bytes:len() do
		local length = bytes(at + 2, 2):uint()
		if at + 4 + length > bytes:len() then
			return
		end
		if length > 0 then
			visit(bytes(at, 2):uint() % 0x4000, bytes(at + 4, length))
		end
		at = at + 4 + length
	end
end

local function address_text(bytes)
	return tostring(bytes:len() == 4 and bytes:ipv4() or bytes:ipv6())
end

local function ping_fec(kind, value)
	local length = value:len()
	if kind == code_point("ping_lm_address_fec") and (length == 4 or length == 16) then
		return "LM-Address " .. address_text(value)
	elseif kind == code_point("ping_cr_lsp_fec") and length == 8 then
		return "CR-LSP " .. address_text(value(0, 4)) .. ":" .. value(6, 2):uint()
	elseif kind == code_point("ping_external_fec") and length >= 12 then
		local first = value(0, 1):uint() == 1 and 4 or 16
		local second = length - 4 - first
		return (second == 4 or second == 16) and "External prefix " .. address_text(value(4, first)) .. "/"
			.. value(1, 1):uint() .. " via " .. address_text(value(4 + first, second))
	end
end

-- LSP ping pads each TLV to four octets.
local function each_padded(bytes, at, callback)
	while at + 4 <= bytes:len() do
		local length = bytes(at + 2, 2):uint()
		if length > 0 and at + 4 + length <= bytes:len() then
			callback(bytes(at, 2):uint(), bytes(at + 4, length))
		end
		at = at + 4 + length + (-length % 4)
	end
end

local function echo_message(bytes, tree)
	each_padded(bytes, 32, function(kind, stack)
		each_padded(stack, kind == 1 and 0 or stack:len(), function(sub_kind, value)
			local text = ping_fec(sub_kind, value)
			if text then
				tree:add(proto, value):add(fields.ping_fec, value, text)
			end
		end)
	end)
end

function proto.dissector(_, _, tree)
	for _, message in ipairs({ echo() }) do
		echo_message(message.range, tree)
	end
	for _, pdu in ipairs({ ldp() }) do
		local subtree
		local function add(...)
			subtree = subtree or tree:add(proto, pdu.range)
			return subtree:add(...)
		end
		each_item(pdu.range, 0, function(_, body)
			each_item(body, 6, function(_, message)
				each_item(message, 4, function(kind, value)
					tlv(add, kind, value)
				end)
			end)
		end)
	end
end

register_postdissector(proto)
