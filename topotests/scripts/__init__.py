# SPDX-License-Identifier: GPL-2.0-or-later
"""The configuration and the steps that a scripted-peer suite shares with its part in the simulator."""
