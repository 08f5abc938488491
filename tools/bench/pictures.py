# SPDX-License-Identifier: LGPL-2.1-or-later
"""Seeded pictures for the workloads, and their encodings."""

import io
import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from .chunks import PNG_SIGNATURE, chunk, fields

Pixels = NDArray[np.uint8]
Random = np.random.Generator

TILE = 16


def random_palette(random: Random) -> Pixels:
    return random.integers(256, size=(256, 3), dtype=np.uint8)


def photograph(random: Random, width: int, height: int) -> Pixels:
    """RGB noise whose amplitude falls with frequency, as in photographs."""
    frequency = np.hypot(np.fft.fftfreq(height, 1)[:, None],
                         np.fft.rfftfreq(width, 1)[None, :])
    noise = np.fft.rfft2(random.normal(size=(3, height, width)))
    planes = np.fft.irfft2(noise / (frequency + 0.002) ** 1.7, (height, width))
    planes = 128 + 32 * (planes - planes.mean()) / planes.std()
    return planes.clip(0, 255).transpose(1, 2, 0).astype(np.uint8, order="C")


def pixel_art(random: Random, width: int, height: int) -> Pixels:
    """Palette indices above 0: runs of four-colour tiles from a small set."""
    tiles = []
    for _ in range(48):
        colours = random.integers(1, 256, size=4, dtype=np.uint8)
        dots = random.choice(colours, size=(TILE // 2, TILE // 2))
        tiles.append(np.kron(dots, np.ones((2, 2), np.uint8)))

    picture = np.empty((height, width), np.uint8)
    tile = tiles[0]
    for y in range(0, height, TILE):
        for x in range(0, width, TILE):
            if random.random() < 0.25:
                tile = tiles[random.integers(len(tiles))]
            picture[y:y + TILE, x:x + TILE] = tile
    return picture


def vignette(width: int, height: int) -> Pixels:
    """Alpha: an opaque ellipse that fades out towards clear corners."""
    radius = np.hypot(np.linspace(-1, 1, height)[:, None],
                      np.linspace(-1, 1, width)[None, :])
    return np.interp(radius, (0.65, 1), (255, 0)).astype(np.uint8)


def pan(picture: Pixels, left: int, width: int) -> Pixels:
    """A copy of `width` columns, wrapping round at the right edge."""
    return picture.take(np.arange(left, left + width), axis=1, mode="wrap")


def unfiltered_idat(pixels: Pixels) -> bytes:
    rows = b"".join(b"\0" + row.tobytes() for row in pixels)
    return chunk("IDAT", zlib.compress(rows))


def unfiltered_png(pixels: Pixels) -> bytes:
    """RGB, or indices into the global palette, as emulators write them."""
    height, width = pixels.shape[:2]
    indexed = pixels.ndim == 2
    colour_type = 3 if indexed else 2
    return b"".join([
        fields("IHDR", "IIBBxxx", width, height, 8, colour_type),
        chunk("PLTE") if indexed else b"",
        unfiltered_idat(pixels),
        chunk("IEND"),
    ])


def _encode(pixels: Pixels, codec: str, **options: Any) -> bytes:
    with io.BytesIO() as file:
        Image.fromarray(pixels).save(file, codec, **options)
        return file.getvalue()


def adaptive_png(pixels: Pixels) -> bytes:
    """With the filter for each row that an ordinary encoder picks."""
    return _encode(pixels, "PNG").removeprefix(PNG_SIGNATURE)


def jpeg(pixels: Pixels) -> bytes:
    return _encode(pixels, "JPEG", quality=85)
