# SPDX-License-Identifier: GPL-2.0-or-later
"""
An inter-AS L3VPN, option C. Each border router learns the other AS's PE over
BGP-LU, and brings it into its own AS with LDP in place of the IGP or iBGP.
A PE's VPN address is in no IGP. It gives it to its own border router by iBGP,
and gets nothing back.

    ce1 - pe1 - p1 - asbr1 === asbr2 - p2 - pe2 - ce2
          `---- AS 65001 --'   `---- AS 65002 --'
"""

from ..kit.net import Net

PE = """
    router bgp {asn}
     bgp router-id {me.id}
     no bgp ebgp-requires-policy
     no bgp default ipv4-unicast
     neighbor {far.vpn_address} remote-as {far_asn}
     neighbor {far.vpn_address} ebgp-multihop 255
     neighbor {far.vpn_address} update-source {me.vpn_address}
     neighbor {far.vpn_address} timers connect 1
     neighbor {asbr.id} remote-as {asn}
     neighbor {asbr.id} update-source lo
     neighbor {asbr.id} timers connect 1
     address-family ipv4 unicast
      network {me.vpn_address}/32
     exit-address-family
     address-family ipv4 labeled-unicast
      neighbor {asbr.id} activate
     exit-address-family
     address-family ipv4 vpn
      neighbor {far.vpn_address} activate
     exit-address-family
    exit
    router bgp {asn} vrf red
     bgp router-id {me.id}
     address-family ipv4 unicast
      redistribute connected
      label vpn export auto
      rd vpn export {asn}:1
      rt vpn both 65000:1
      export vpn
      import vpn
     exit-address-family
    exit
    ldp-extensions
     external-prefixes
      install-routes
     exit
    exit
"""

P = """
    ldp-extensions
     external-prefixes
     exit
    exit
"""

ASBR = """
    mpls fec nexthop-resolution
    ip prefix-list FAR-PES seq 5 permit {far.vpn_address}/32
    router bgp {asn}
     bgp router-id {me.id}
     no bgp ebgp-requires-policy
     no bgp default ipv4-unicast
     neighbor {peer} remote-as {far_asn}
     neighbor {peer} timers connect 1
     neighbor {pe.id} remote-as {asn}
     neighbor {pe.id} update-source lo
     neighbor {pe.id} timers connect 1
     address-family ipv4 labeled-unicast
      neighbor {peer} activate
      neighbor {pe.id} activate
      neighbor {pe.id} route-map NOTHING out
     exit-address-family
    exit
    route-map NOTHING deny 10
    exit
    ldp-extensions
     external-prefixes
      redistribute bgp ipv4 resolution-nexthop {me.id} prefix-list FAR-PES
     exit
    exit
"""


class OptionC(Net):
    def __init__(self, name):
        super().__init__(name)
        for router in ("pe1", "p1", "asbr1", "asbr2", "p2", "pe2"):
            bgp = () if router in ("p1", "p2") else ("bgpd",)
            self.router(router, P, daemons=("ospfd", "ldpd", *bgp))
        self.host("ce1")
        self.host("ce2")
        self.chain("pe1", "p1", "asbr1")
        self.chain("asbr2", "p2", "pe2")
        for one, other in (("asbr1", "asbr2"), ("ce1", "pe1"), ("ce2", "pe2")):
            self.link(one, other, igp=False, ldp=False)

        for pe in (self.pe1, self.pe2):
            pe.vpn_address = f"192.0.2.{pe.number}"
        for near, far in ((1, 2), (2, 1)):
            pe, asbr = self.nodes[f"pe{near}"], self.nodes[f"asbr{near}"]
            both = {"asn": 65000 + near, "far_asn": 65000 + far, "far": self.nodes[f"pe{far}"]}
            pe.config = PE.format(me=pe, asbr=asbr, **both)
            asbr.config = ASBR.format(me=asbr, pe=pe, peer=asbr.ports[f"asbr{far}"].far.address, **both)

        self.site1 = self.ce1.ports["pe1"].address
        self.site2 = self.ce2.ports["pe2"].address

    def before_routers(self):
        for pe, ce in ((self.pe1, "ce1"), (self.pe2, "ce2")):
            pe.ip("link add red up type vrf table 10", f"link set to-{ce} master red")
            pe.ip("link add vpn up type dummy", f"address add {pe.vpn_address}/32 dev vpn")
