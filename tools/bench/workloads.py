# SPDX-License-Identifier: LGPL-2.1-or-later
"""The six kinds of MNG that the benchmark plays."""

from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

from . import pictures
from .chunks import MNG_SIGNATURE, chunk, fields
from .pictures import Random

# Bits of MHDR's simplicity profile.
VLC = 0x41
SIMPLE = 0x02
COMPLEX = 0x04
TRANSPARENCY = 0x188
JNG = 0x10
DELTA_PNG = 0x20
STORED_OBJECTS = 0x200

HD = 1280, 720


def _mhdr(size: tuple[int, int], rate: int, features: int) -> bytes:
    return fields("MHDR", "III12xI", *size, rate, VLC | features)


def _bounce(position: int, limit: int) -> int:
    """Goes to and fro between 0 and `limit`."""
    return abs(position % (2 * limit) - limit)


def _arcade(random: Random, n_frames: int) -> Iterator[bytes]:
    """An emulator's recording: whole unfiltered RGB frames of pixel art."""
    width, height, side = 384, 224, 32
    palette = pictures.random_palette(random)
    level = pictures.pixel_art(random, 2048, height)
    actors = [(pictures.pixel_art(random, side, side),
               random.integers(1000, size=2)) for _ in range(8)]
    yield _mhdr((width, height), 60, 0)
    for frame in range(n_frames):
        screen = pictures.pan(level, frame, width)
        for speed, (actor, start) in enumerate(actors, 1):
            x = _bounce(start[0] + speed * frame, width - side)
            y = _bounce(start[1] + frame, height - side)
            screen[y:y + side, x:x + side] = actor
        yield pictures.unfiltered_png(palette[screen])


def _film(random: Random, n_frames: int) -> Iterator[bytes]:
    """Photographic 720p frames with adaptive filters."""
    view = pictures.photograph(random, 2048, HD[1])
    yield _mhdr(HD, 25, 0)
    for frame in range(n_frames):
        yield pictures.adaptive_png(pictures.pan(view, 7 * frame, HD[0]))


def _jng(random: Random, n_frames: int) -> Iterator[bytes]:
    """720p JPEG frames with PNG alpha, each on a restored background."""
    view = pictures.photograph(random, 2048, HD[1])
    # Colour with alpha, 8 bits, Huffman, sequential, 8 bits of alpha.
    header = fields("JHDR", "IIBBBBBxxx", *HD, 14, 8, 8, 0, 8)
    alpha = pictures.unfiltered_idat(pictures.vignette(*HD))
    yield _mhdr(HD, 25, SIMPLE | TRANSPARENCY | JNG)
    yield fields("BACK", "HHHB", 0x1111, 0x5555, 0x3333, 1)
    yield fields("FRAM", "B", 3)
    for frame in range(n_frames):
        colour = pictures.jpeg(pictures.pan(view, 7 * frame, HD[0]))
        yield header + alpha + chunk("JDAT", colour) + chunk("IEND")


def _sprites(random: Random, n_frames: int) -> Iterator[bytes]:
    """Loops that move twenty stored translucent sprites on a backdrop."""
    side, swing, backdrop = 128, 60, 1
    steps = {backdrop + 1 + i: random.integers(-2, 3, size=2)
             for i in range(20)}
    yield _mhdr(HD, 30, SIMPLE | COMPLEX | TRANSPARENCY | STORED_OBJECTS)
    yield fields("DEFI", "H??", backdrop, True, False)
    yield pictures.adaptive_png(pictures.photograph(random, *HD))
    for sprite in steps:
        x, y = (int(random.integers(extent - side)) for extent in HD)
        yield fields("DEFI", "H??ii", sprite, True, False, x, y)
        yield pictures.adaptive_png(np.dstack([
            pictures.photograph(random, side, side),
            pictures.vignette(side, side)]))

    yield fields("LOOP", "BI", 0, max(n_frames // (2 * swing), 1))
    for sign in 1, -1:
        yield fields("LOOP", "BI", 1, swing)
        yield fields("FRAM", "B", 2)
        for sprite, step in steps.items():
            yield fields("MOVE", "HH?ii", sprite, sprite, True, *sign * step)
        yield fields("SHOW", "HHB", backdrop, max(steps), 0)
        yield fields("ENDL", "B", 1)
    yield fields("ENDL", "B", 0)


def _patches(random: Random, n_frames: int) -> Iterator[bytes]:
    """A converted GIF: small indexed patches with a transparent index."""
    size, width, height = (640, 480), 200, 160
    texture = pictures.pixel_art(random, size[0], height)
    outside = pictures.vignette(width, height) == 0
    yield _mhdr(size, 50, SIMPLE | TRANSPARENCY)
    yield chunk("PLTE", pictures.random_palette(random).tobytes())
    yield fields("tRNS", "B", 0)
    yield pictures.unfiltered_png(pictures.pixel_art(random, *size))
    for frame in range(n_frames):
        patch = pictures.pan(texture, frame, width)
        patch[outside] = 0
        yield fields("DEFI", "H??ii", 0, False, False,
                     _bounce(3 * frame, size[0] - width),
                     _bounce(2 * frame, size[1] - height))
        yield pictures.unfiltered_png(patch)


def _delta(random: Random, n_frames: int) -> Iterator[bytes]:
    """A screen recording: Delta-PNG adds a scrolling window to one object."""
    size, width, height = (640, 480), 256, 192
    palette = pictures.random_palette(random)
    screen = palette[pictures.pixel_art(random, *size)]
    page = palette[pictures.pixel_art(random, 1024, height)]
    yield _mhdr(size, 30, SIMPLE | COMPLEX | DELTA_PNG | STORED_OBJECTS)
    yield fields("DEFI", "H??", 1, False, True)
    yield pictures.unfiltered_png(screen)
    x = y = 0
    for frame in range(n_frames):
        if frame % 50 == 0:
            x = int(random.integers(size[0] - width))
            y = int(random.integers(size[1] - height))
        old = screen[y:y + height, x:x + width]
        new = pictures.pan(page, frame, width)
        # Object 1, a PNG, block pixel addition.
        yield fields("DHDR", "HBBIIII", 1, 1, 1, width, height, x, y)
        yield pictures.unfiltered_idat(new - old) + chunk("IEND")
        old[...] = new


# Each workload's writer and its number of frames.
WORKLOADS: dict[str, tuple[Callable[[Random, int], Iterator[bytes]], int]] = {
    "arcade": (_arcade, 3600),
    "film": (_film, 100),
    "jng": (_jng, 200),
    "sprites": (_sprites, 600),
    "patches": (_patches, 4000),
    "delta": (_delta, 2000),
}


def _write(path: Path, seed: int, length: float) -> None:
    writer, n_frames = WORKLOADS[path.stem]
    # An interrupted run must not leave a short file to be reused.
    unfinished = path.with_suffix(".part")
    with unfinished.open("wb") as out:
        out.write(MNG_SIGNATURE)
        out.writelines(writer(np.random.default_rng(seed),
                              max(round(n_frames * length), 2)))
        out.write(chunk("MEND"))
    unfinished.replace(path)


def generate(paths: list[Path], seed: int, length: float) -> None:
    """Writes the workloads that the files are named after."""
    with ProcessPoolExecutor() as pool:
        list(pool.map(partial(_write, seed=seed, length=length), paths))
