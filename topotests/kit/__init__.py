# SPDX-License-Identifier: GPL-2.0-or-later
"""What the suites share: topologies, the scripted peer, and packet capture."""
