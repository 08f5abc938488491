# SPDX-License-Identifier: LGPL-2.1-or-later
"""Draws a conversion: a film, a format and a command line.

A new option of mng2video needs an entry in OPTIONS and a rule in the model.
"""

import random
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import accumulate

from .films import KINDS, Film
from .sounds import draw_sound

FORMATS = ("mp4", "webm", "apng", "webp", "gif", "mov", "mkv", "y4m", "png",
           "jpg")

# These do not shape a conversion, and have tests of their own.
OUT_OF_SCOPE = {"output", "output-dir", "force", "yes", "quiet", "info",
                "extract", "version", "help"}


def spell_time(seconds):
    return f"{float(seconds):.4f}"


def draw_time(rng, case, low, high):
    """In that share of what is played; mostly between two frames."""
    film, loop = case.film, case.options.get("loop", "1")
    seconds = film.seconds if len(film.pictures) > 1 else 1
    if "fragment" in case.options:
        seconds /= 2
    if loop != "1" and rng.random() < 0.6:
        seconds *= 2
    time = seconds * rng.uniform(low, high)
    if rng.random() < 0.25:
        time = round(time * film.rate) / film.rate or time
    return spell_time(time)


def draw_start(rng, case):
    return draw_time(rng, case, 0, 0.4 if rng.random() < 0.95 else 3)


def draw_end(rng, case):
    return draw_time(rng, case, 0.55 if rng.random() < 0.95 else 0.01, 1.1)


def draw_fragment(rng, case):
    film, count = case.film, len(case.film.pictures)
    if count == 1 or rng.random() < 0.2:
        return f"frame({rng.randrange(count)})"
    first = rng.randrange(count // 2)
    last = rng.randrange(count // 2 + 1, count)
    if rng.random() < 0.5:
        return f"frames({first}-{last})"
    starts = [0, *accumulate(film.ticks)]
    times = ((starts[i] + film.ticks[i] * rng.uniform(0.1, 0.9)) / film.rate
             for i in (first, last))
    return "clock({}s-{}s)".format(*map(spell_time, times))


def draw_box(rng, case):
    # Y4M changes its colours above 576 rows.
    if case.format == "y4m" and rng.random() < 0.15:
        return rng.choice(("x576", "x578"))
    width, height = rng.randint(28, 90), rng.randint(24, 70)
    return rng.choice((f"{width}x{height}", f"{width}x", f"x{height}"))


def one_of(*values):
    return lambda rng, case: rng.choice(values)


# How to draw each value. An entry may look at those above it. "stdin" and
# "stdout" stand for a - as IN and as OUT.
OPTIONS = {
    "fragment": draw_fragment,
    "loop": one_of("1", "2", "2", "3", "forever", "0"),
    "start": draw_start,
    "end": draw_end,
    "fps": one_of("7", "10", "12.5", "24", "25", "29.97", "30000/1001", "50",
                  "60"),
    "scale": one_of("2", "2", "3"),
    "size": draw_box,
    "aspect": one_of("4:3", "3:4", "16:9", "1:1"),
    "background": one_of("white", "blue", "#4080c0", "#f80", "transparent"),
    "quality": one_of("60", "80", "100"),
    "effort": one_of(*"0001234567", "9"),
    "dispose": one_of("auto", "file", "background", "background"),
    "audio": lambda rng, case: draw_sound(rng, case.film),
    "thumbnail": one_of("24", "32", "128"),
    "format": lambda rng, case: case.format,
    "stdin": one_of(True),
    "stdout": one_of(True),
}


@dataclass
class Case:
    format: str
    kind: str
    seed: int
    film: Film
    options: dict
    cut: str = None  # Two parts are also made, which meet at this time.

    @property
    def words(self):
        return [*self.options, *["halves"] * bool(self.cut)]

    @property
    def name(self):
        """All that is needed to draw it again."""
        return f"{self.format}/{self.kind}/{','.join(self.words)}/{self.seed}"

    @property
    def output(self):
        return "out.bin" if "format" in self.options else f"out.{self.format}"

    def arguments(self):
        options = dict(self.options)
        source = "-" if options.pop("stdin", False) else "in.mng"
        target = "-" if options.pop("stdout", False) else self.output
        if target == "-" and "thumbnail" not in options:
            options["format"] = self.format
        return [*(f"--{name}={value}" for name, value in options.items()),
                source, target]

    def parts(self):
        return [replace(self, cut=None,
                        options=self.options | {side: self.cut})
                for side in ("end", "start")]


def draw_case(format, kind, words, seed):
    """Each option has its own generator, so one can be left out alone."""
    def generator(purpose):
        return random.Random(f"{seed} {purpose}")

    case = Case(format, kind, seed, KINDS[kind](generator("film")), {})
    for name, draw in OPTIONS.items():
        if name in words:
            case.options[name] = draw(generator(name), case)
    if "halves" in words:
        case.cut = draw_time(generator("halves"), case, 0.4, 0.55)
        if not (Fraction(case.options.get("start", 0)) < Fraction(case.cut)
                < Fraction(case.options.get("end", 1000))):
            case.cut = None
    return case


def named_case(name):
    format, kind, words, seed = name.split("/")
    return draw_case(format, kind, words.split(","), int(seed))
