#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-or-later
# Builds on the default release of FRR, whichever the caller is on.

exec env -u FRR -u FRR_SRC -u MAKEFLAGS make -C "$(dirname "$0")/.." all
