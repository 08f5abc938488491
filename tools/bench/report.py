# SPDX-License-Identifier: LGPL-2.1-or-later
"""Prints results as Markdown, and draws them as a bar chart in SVG."""

from collections.abc import Iterable
from html import escape
from pathlib import Path

WIDTH = 760
LABEL_WIDTH = 150
VALUE_WIDTH = 60
ROW_HEIGHT = 22
MARGIN = 14

# For each title, the labels and lengths of its bars.
Chart = dict[str, dict[str, float]]


def seconds(value: float) -> str:
    return f"{value:.2f} s"


def ratio(time: float, other: float) -> str:
    value = time / other
    return f"{value:.{2 if value < 3 else 1}f}"


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |")


def table(title: str, *columns: str) -> None:
    print(f"\n### {title}\n")
    row(*columns)
    print("|---" * len(columns) + "|")


def _text(x: float, y: float, text: str, style: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y + 15:.0f}" {style}>{escape(text)}</text>'


def _panel(title: str, bars: dict[str, float], top: int) -> Iterable[str]:
    unit = (WIDTH - LABEL_WIDTH - VALUE_WIDTH) / max(1, *bars.values())
    yield _text(MARGIN, top, title, 'font-weight="bold"')
    for n, (label, value) in enumerate(bars.items(), 1):
        y = top + n * ROW_HEIGHT
        yield _text(LABEL_WIDTH - 8, y, label, 'text-anchor="end"')
        yield (f'<rect x="{LABEL_WIDTH}" y="{y + 3}" height="16" '
               f'width="{value * unit:.0f}" fill="#4a90c4"/>')
        yield _text(LABEL_WIDTH + max(value, 1) * unit + 6, y, f"{value:.1f}×")
    # The other program's speed.
    yield (f'<rect x="{LABEL_WIDTH + unit:.0f}" y="{top + ROW_HEIGHT}" '
           f'width="1" height="{len(bars) * ROW_HEIGHT}"/>')


def draw(chart: Chart, path: Path) -> None:
    parts: list[str] = []
    top = MARGIN
    for title, bars in chart.items():
        if bars:
            parts += _panel(title, bars, top)
            top += (len(bars) + 1) * ROW_HEIGHT + MARGIN
    path.write_text("\n".join([
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" '
        f'height="{top}" font-family="sans-serif" font-size="13">',
        f'<rect width="{WIDTH}" height="{top}" fill="white"/>',
        *parts, "</svg>\n"]), encoding="utf-8")
