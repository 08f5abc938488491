# SPDX-License-Identifier: LGPL-2.1-or-later
"""Draws small animations, and writes them as MNG.

A picture is four blocks of colour, so that it can be told from the others at
any size and after any codec.
"""

import zlib
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import count, product
from math import gcd

import numpy as np
from bench.chunks import chunk, fields
from harness import mng, recording

# Far from each other and from grey, so that a wrong colour matrix shows.
COLORS = list(product((25, 225), (35, 215), (20, 235)))[1:]
ALPHAS = (0, 70, 180, 255)


@dataclass(frozen=True)
class Picture:
    size: tuple
    blocks: tuple  # RGBA: top left, top right, bottom left, bottom right
    screen: Fraction = None  # The shape of its film, if that is joined.

    @property
    def corner(self):
        """Where the blocks meet: off the middle, so that a flip shows."""
        return self.size[0] // 2 + 1, self.size[1] // 2 - 1

    def pixels(self):
        (width, height), (x, y) = self.size, self.corner
        return (np.array(self.blocks, np.uint8).reshape(2, 2, 4)
                .repeat((y, height - y), 0).repeat((x, width - x), 1))


@dataclass
class Film:
    pictures: list
    ticks: list
    rate: int
    is_recording: bool = False
    piles_up: bool = False
    is_plain: bool = True
    is_apng: bool = False
    is_linear: bool = False  # It says so in a gAMA, unless it is a recording.
    back: tuple = None
    back_is_mandatory: bool = False
    repeat: int = 1  # 0 is for ever
    pixel_shape: Fraction = Fraction(1)

    @property
    def seconds(self):
        return Fraction(sum(self.ticks), self.rate)

    def simplified(self):
        """With only what an APNG can say, on the slowest clock that fits."""
        divisor = gcd(self.rate, *self.ticks)
        return Film(self.pictures, [ticks // divisor for ticks in self.ticks],
                    self.rate // divisor, repeat=self.repeat)

    def encode_apng(self):
        size, number = self.pictures[0].size, count()
        data = (b"\x89PNG\r\n\x1a\n"
                + fields("IHDR", "IIBBBBB", *size, 8, 6, 0, 0, 0)
                + fields("gAMA", "I", 100000) * self.is_linear
                + fields("acTL", "II", len(self.ticks), self.repeat))
        for i, (picture, ticks) in enumerate(zip(self.pictures, self.ticks)):
            rows = zlib.compress(b"".join(b"\0" + row.tobytes()
                                          for row in picture.pixels()))
            data += fields("fcTL", "5I2H2B", next(number), *size, 0, 0, ticks,
                           self.rate, 0, 0)
            data += (chunk("fdAT", next(number).to_bytes(4, "big") + rows)
                     if i else chunk("IDAT", rows))
        return data + chunk("IEND")

    def encode(self):
        if self.is_apng:
            return self.encode_apng()
        pixels = [picture.pixels() for picture in self.pictures]
        if self.is_recording:
            return recording(pixels, (20, 10), self.rate)
        head = b""
        if self.repeat != 1:
            head += fields("TERM", "BBII", 3, 0, 0, self.repeat or 0x7FFFFFFF)
        if self.is_linear:
            head += fields("gAMA", "I", 100000)
        if self.back:
            head += fields("BACK", "HHHB", *(257 * v for v in self.back),
                           self.back_is_mandatory)
        if self.pixel_shape != 1:
            head += fields("pHYg", "IIB", self.pixel_shape.denominator,
                           self.pixel_shape.numerator, 0)
        # A still has no tick rate.
        return mng(pixels, self.ticks, self.rate if len(pixels) > 1 else 0,
                   head + chunk("tEXt", b"Title\0Blocks"),
                   mode=1 if self.piles_up else 3, plain=self.is_plain)


def draw_size(rng, odd=False):
    if odd:
        return rng.choice(((13, 21), (25, 15), (33, 24), (22, 19), (15, 13)))
    return 2 * rng.randint(9, 22), 2 * rng.randint(9, 18)


def draw_pictures(rng, sizes, alphas=(255,)):
    """Most change all over; some in one block, and some not at all."""
    pictures, blocks = [], [(0,) * 4] * 4
    for size in sizes:
        changes = rng.choice((4, 4, 4, 4, 4, 1, 1, 0)) if pictures else 4
        for i in rng.sample(range(4), changes):
            color = rng.choice([c for c in COLORS if c != blocks[i][:3]])
            # One block stays opaque, so that no picture is empty.
            blocks[i] = (*color, rng.choice(alphas) if i else 255)
        pictures.append(Picture(size, tuple(blocks)))
    return pictures


def draw_film(rng, ticks, rate, size, alphas=(255,)):
    return Film(draw_pictures(rng, [size] * len(ticks), alphas), ticks, rate,
                is_plain=rng.random() < 0.6,
                repeat=rng.choice((1, 1, 1, 0, 3)),
                pixel_shape=Fraction(rng.choice((1,) * 6 + ("3/2", "4/5"))))


def even(rng, odd=False):
    rate, delay = rng.choice(((10, 1), (25, 1), (30, 2), (100, 7), (24, 1)))
    return draw_film(rng, [delay] * rng.randint(5, 10), rate,
                     draw_size(rng, odd))


def uneven(rng):
    rate, delays = rng.choice(((100, (2, 3, 5, 11, 20)), (50, (2, 4, 10)),
                               (1000, (8, 33, 47, 101, 250)), (30, (1, 2, 7))))
    return draw_film(rng, rng.choices(delays, k=rng.randint(5, 8)), rate,
                     draw_size(rng))


def alpha(rng):
    piles_up = rng.random() < 0.5
    film = draw_film(rng, rng.choices((1, 2, 3), k=rng.randint(4, 7)), 20,
                     draw_size(rng),
                     (0, 0, 255) if piles_up else ALPHAS)
    film.piles_up = piles_up
    if rng.random() < 0.4:
        film.back = (200, 120, 60)
        film.back_is_mandatory = rng.random() < 0.4
    return film


def spinner(rng):
    """A soft shape that stays in its place, and is never cleared."""
    film = draw_film(rng, [2] * rng.randint(5, 7), 25, draw_size(rng))
    film.piles_up = True
    film.pictures = [
        Picture(picture.size, tuple(
            (*block[:3], alpha)
            for block, alpha in zip(picture.blocks, reversed(ALPHAS))))
        for picture in film.pictures]
    return film


def icon(rng):
    """A black shape, which would vanish on black."""
    film = draw_film(rng, [1] * rng.randint(5, 7), 15, draw_size(rng))
    film.pictures = [
        Picture(picture.size, tuple(
            (10, 10, 10, alpha) for alpha in (255, *rng.sample(ALPHAS, 2), 0)))
        for picture in film.pictures]
    return film


def still(rng):
    film = draw_film(rng, [1], 10, draw_size(rng, rng.random() < 0.3),
                     rng.choice(((255,), (0, 180, 255))))
    film.repeat = 1
    return film


def draw_recording(rng, sizes, rate):
    return Film(draw_pictures(rng, sizes), [1] * len(sizes), rate,
                is_recording=True)


def changing(rng):
    usual, other = draw_size(rng), draw_size(rng)
    sizes = [usual] * rng.randint(8, 14)
    at = rng.choice((0, rng.randrange(len(sizes)), len(sizes)))
    sizes[at:at] = [other] * rng.randint(1, 6)
    return draw_recording(rng, sizes, rng.choice((30, 60)))


def arcade(rng):
    return draw_recording(rng, [draw_size(rng)] * rng.randint(14, 26),
                          rng.choice((59, 63)))


KINDS = {
    "even": even,
    "uneven": uneven,
    "alpha": alpha,
    "spinner": spinner,
    "icon": icon,
    "still": still,
    "odd": lambda rng: even(rng, odd=True),
    "changing": changing,
    "arcade": arcade,
}


@dataclass
class Sequel:
    """What is joined to the first film."""
    films: list
    follows: list  # For each, whether it is in one input with the one before.
    has_own_sounds: bool


def draw_sequel(rng, first):
    """Half are like the first film, as further recordings of one game are."""
    films = [KINDS[rng.choice(list(KINDS))](rng)
             for _ in range(rng.choice((1, 1, 2)))]
    if rng.random() < 0.5:
        films[0] = replace(first, pictures=first.pictures[::-1]
                           if not first.piles_up else first.pictures)
    return Sequel(films, [rng.random() < 0.3 for _ in films],
                  rng.random() < 0.6)
