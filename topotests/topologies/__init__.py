# SPDX-License-Identifier: GPL-2.0-or-later
"""The networks that both the demos and the suites run."""
