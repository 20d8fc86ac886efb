# SPDX-License-Identifier: GPL-2.0-or-later
"""Draws the benchmarks' ratios as an SVG: a bar for each, scaled so that its target is at one line."""

import json

ROW, LEFT, TARGET = 24, 470, 300


def draw(ratios: str) -> str:
    """Takes a line of JSON for each ratio."""
    rows = [json.loads(line) for line in ratios.splitlines()]
    parts = []
    height = ROW * (len(rows) + 2)
    parts.append(f'<svg xmlns="http://www.w3.org/2000/svg" width="1080" height="{height}" '
                 'font-family="sans-serif" font-size="13">')
    parts.append('<rect width="100%" height="100%" fill="white"/>')
    for number, row in enumerate(rows, 1):
        share = row["ratio"] / row["target"] if row["target"] else 2 * bool(row["ratio"])
        y, width = ROW * number, min(share, 1.5) * TARGET
        colour = "#2b7a78" if share <= 1 else "#c0392b"
        parts.append(f'<text x="{LEFT - 8}" y="{y + 14}" text-anchor="end">{row["name"]}</text>')
        parts.append(f'<rect x="{LEFT}" y="{y + 2}" width="{width:.0f}" height="{ROW - 8}" fill="{colour}"/>')
        label = f'{row["ratio"]:.3g} (target {row["target"]:.3g})'
        parts.append(f'<text x="{LEFT + max(width, TARGET) + 8:.0f}" y="{y + 14}">{label}</text>')
    parts.append(f'<path d="M{LEFT + TARGET} {ROW - 4}V{height - ROW}" stroke="black" stroke-dasharray="4 3"/>')
    parts.append(f'<text x="{LEFT + TARGET}" y="14" text-anchor="middle">target</text>\n</svg>')
    return "\n".join(parts) + "\n"
