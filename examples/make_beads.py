#!/usr/bin/env python3
# SPDX-License-Identifier: LGPL-2.1-or-later
"""Writes the example: glowing glass beads that swing in and out of step.

Usage: examples/make_beads.py examples/beads.mng

Each bead is a stored object with alpha, and a frame only moves and shows them.
"""

import colorsys
import math
import struct
import sys
import zlib
from pathlib import Path

WIDTH, HEIGHT = 384, 216
RATE = 30
FRAMES = 180
BEADS = 13
RADIUS = 12
SPRITE = 56
SWING = 76
BACKGROUND = (0x10, 0x14, 0x2a)


def chunk(name: str, layout: str = "", *values: int | bytes) -> bytes:
    body = name.encode() + struct.pack(">" + layout, *values)
    return struct.pack(f">I{len(body)}sI", len(body) - 4, body,
                       zlib.crc32(body))


def data_chunk(name: str, data: bytes) -> bytes:
    return chunk(name, f"{len(data)}s", data)


def shade(hue: float, x: float, y: float) -> bytes:
    """The RGBA pixel at a place measured in radii from a bead's centre."""
    distance = math.hypot(x, y)
    cover = min(max((1 - distance) * RADIUS + 0.5, 0), 1)
    reach = SPRITE / 2 / RADIUS - 1
    glow = 0.45 * min(max(1 - (distance - 1) / reach, 0), 1) ** 2.5
    # Glass gathers light on the side away from the lamp.
    lit = math.exp(-2.2 * math.hypot(x - 0.25, y - 0.45) ** 2)
    glint = math.exp(-16 * math.hypot(x + 0.35, y + 0.42) ** 2)
    body = colorsys.hsv_to_rgb(hue, (0.95 - 0.4 * lit) * (1 - glint),
                               max(0.66 + 0.34 * lit, glint ** 0.4))
    halo = colorsys.hsv_to_rgb(hue, 0.8, 1)
    alpha = 0.94 * cover + glow * (1 - cover)
    color = [b * cover + h * (1 - cover) for b, h in zip(body, halo)]
    return bytes(round(255 * value) for value in (*color, alpha))


def store_bead(number: int) -> bytes:
    hue = (0.98 + 0.8 * number / (BEADS - 1)) % 1
    places = [(i + 0.5 - SPRITE / 2) / RADIUS for i in range(SPRITE)]
    rows = b"".join(b"\0" + b"".join(shade(hue, x, y) for x in places)
                    for y in places)
    return (chunk("DEFI", "HBB", number + 1, 1, 0)
            + chunk("IHDR", "IIBBBBB", SPRITE, SPRITE, 8, 6, 0, 0, 0)
            + data_chunk("IDAT", zlib.compress(rows, 9)) + chunk("IEND"))


def move_bead(number: int, frame: int) -> bytes:
    turn = 2 * math.pi * frame / FRAMES
    # The wave travels, while its length grows and shrinks.
    phase = 3 * turn + (number - BEADS // 2) * (0.5 - 0.15 * math.cos(turn))
    x = (WIDTH - SPRITE) * number / (BEADS - 1)
    y = (HEIGHT - SPRITE) / 2 + SWING * math.sin(phase)
    return chunk("MOVE", "HHBii", number + 1, number + 1, 0, round(x),
                 round(y))


def make() -> bytes:
    parts = [
        b"\x8aMNG\r\n\x1a\n",
        chunk("MHDR", "7I", WIDTH, HEIGHT, RATE, 0, FRAMES, FRAMES, 0),
        chunk("TERM", "BBII", 3, 0, 1, 0x7fffffff),
        data_chunk("tEXt", b"Title\0Glass beads"),
        chunk("BACK", "3H", *(257 * value for value in BACKGROUND)),
    ]
    parts += [store_bead(number) for number in range(BEADS)]
    for frame in range(FRAMES):
        parts.append(chunk("FRAM", "B", 4))
        parts += [move_bead(number, frame) for number in range(BEADS)]
        parts.append(chunk("SHOW", "HHB", 1, BEADS, 0))
    return b"".join(parts) + chunk("MEND")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    Path(sys.argv[1]).write_bytes(make())
