#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# Makes the user and the folders that FRR's daemons need. The package's postinst starts with it.

set -e
PATH=$PATH:/usr/sbin:/sbin

for group in frr frrvty; do
	getent group $group >/dev/null || groupadd --system $group
done
getent passwd frr >/dev/null ||
	useradd --system --gid frr --home-dir /nonexistent --shell /usr/sbin/nologin frr
id -nG frr | grep -qw frrvty || usermod --append --groups frrvty frr

install -d -o frr -g frr /var/lib/frr
[ -d /var/log/frr ] || install -d -o frr -g frr /var/log/frr
install -d -o frr -g frrvty -m 750 /etc/frr
chown frr:frr /etc/frr/daemons /etc/frr/frr.conf
chown frr:frrvty /etc/frr/vtysh.conf
[ ! -d /run/systemd/system ] || systemctl daemon-reload
