# SPDX-License-Identifier: LGPL-2.1-or-later
"""Draws a conversion: a film, a format and a command line.

A new option of mng2video needs an entry in OPTIONS and a rule in the model.
"""

import random
from collections import Counter
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import accumulate
from math import ceil

from . import model
from .films import KINDS, Film, draw_sequel
from .sounds import draw_own_sound, draw_sound

FORMATS = ("mp4", "webm", "apng", "webp", "gif", "mov", "mkv", "y4m", "png",
           "jpg", "mng", "jng")

# These do not shape a conversion, and have tests of their own.
OUT_OF_SCOPE = {"output", "output-dir", "force", "yes", "quiet", "info",
                "check", "json", "extract", "deltas", "version", "help"}


def spell_time(seconds):
    return f"{float(seconds):.4f}"


def draw_time(rng, case, low, high):
    """In that share of what is played; mostly between two frames."""
    film, loop = case.film, case.options.get("loop", "1")
    seconds = case.seconds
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


def draw_crop(rng, case):
    """It suits the smallest film, but for a few that reach outside."""
    sizes = [Counter(picture.size for picture in film.pictures).most_common()
             for film in case.films]
    width, height = map(min, zip(*(each[0][0] for each in sizes)))
    left, right = rng.choices(range(width // 5 + 1), k=2)
    top, bottom = rng.choices(range(height // 5 + 1), k=2)
    if rng.random() < 0.03:
        right = -40
    return f"{width - left - right}x{height - top - bottom}+{left}+{top}"


def draw_pad(rng, case):
    """A little more than the picture, but for a few that are too small."""
    roomy = model.expect(
        replace(case, options=case.options | {"pad": "9000x9000"}))
    sides = ((60, 60) if isinstance(roomy, model.Refusal)
             else roomy.size(roomy.canvas))
    sides = [max(ceil(side) + rng.choice((1, 2, 7, 12, 21)), 16)
             for side in sides]
    if rng.random() < 0.03:
        sides[1] = max(sides[1] - 30, 1)
    if case.format in model.VIDEOS and rng.random() < 0.97:
        sides = [side + side % 2 for side in sides]
    return "{}x{}".format(*sides)


def draw_audio(rng, case):
    if "join" in case.options and (case.options["join"].has_own_sounds
                                   or len(case.inputs) == 1):
        return draw_own_sound(rng)
    is_still = (len(case.films) == len(case.film.pictures) == 1
                or case.options.get("fragment", "").startswith("frame("))
    return draw_sound(rng, case.seconds, is_still)


def draw_profile(rng, case):
    """VLC has a whole number of frames a second, and no way to clear."""
    is_plain = (Fraction(case.options.get("fps", 1)).denominator == 1
                and all(block[3] == 255 for film in case.films
                        for picture in film.pictures
                        for block in picture.blocks))
    return rng.choice(("lc", "full", *["vlc"] * is_plain))


def draw_offset(rng, case):
    return spell_time(min(case.seconds, 1) * rng.uniform(-0.4, 0.4))


def one_of(*values):
    return lambda rng, case: rng.choice(values)


# How to draw each value. An entry may look at those above it. "stdin" and
# "stdout" stand for a - as IN and as OUT.
OPTIONS = {
    "join": lambda rng, case: draw_sequel(rng, case.film),
    "fragment": draw_fragment,
    "loop": one_of("1", "2", "2", "3", "forever", "0"),
    "start": draw_start,
    "end": draw_end,
    "fps": one_of("7", "10", "12.5", "24", "25", "29.97", "30000/1001", "50",
                  "60"),
    "crop": draw_crop,
    "rotate": one_of("90", "180", "270"),
    "scale": one_of("2", "2", "3"),
    "size": draw_box,
    "aspect": one_of("4:3", "3:4", "16:9", "1:1"),
    "background": one_of("white", "blue", "#4080c0", "#f80", "transparent"),
    "quality": one_of("60", "80", "100"),
    "effort": one_of(*"0001234567", "9"),
    "no-color-management": one_of(True),
    "profile": draw_profile,
    "dispose": one_of("auto", "file", "background", "background"),
    "audio": draw_audio,
    "audio-offset": draw_offset,
    "sheet": one_of("1", "3", "4", "100"),
    "pad": draw_pad,
    "thumbnail": one_of("24", "32", "128"),
    "format": lambda rng, case: case.format,
    "strict": one_of(True),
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
    def films(self):
        sequel = self.options.get("join")
        return [self.film, *(sequel.films if sequel else ())]

    @property
    def inputs(self):
        """The films in each."""
        inputs = [[self.film]]
        if sequel := self.options.get("join"):
            for film, follows in zip(sequel.films, sequel.follows):
                if not follows:
                    inputs.append([])
                inputs[-1].append(film)
        return inputs

    @property
    def names(self):
        return ["in.mng", *(f"in{i}.mng" for i in range(1, len(self.inputs)))]

    @property
    def sounds(self):
        """One, or one for each input; of three, the second is None."""
        sound, sequel = self.options.get("audio"), self.options.get("join")
        if not (sound and sequel and sequel.has_own_sounds):
            return [sound] * bool(sound)
        return [None if (i, len(self.inputs)) == (1, 3)
                else replace(sound, number=i) for i in range(len(self.inputs))]

    @property
    def seconds(self):
        """Roughly, of one pass."""
        return sum(film.seconds if len(film.pictures) > 1 else 1
                   for film in self.films)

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
        sources = self.names
        if options.pop("stdin", False):
            sources[0] = "-"
        options.pop("audio", None)
        sources += [f"--audio={sound or ''}" for sound in self.sounds]
        if options.pop("join", None):
            sources += "--join", "--output"
        target = "-" if options.pop("stdout", False) else self.output
        if target == "-" and "thumbnail" not in options:
            options["format"] = self.format
        return [*(f"--{name}" if value is True else f"--{name}={value}"
                  for name, value in options.items()),
                *sources, target]

    def parts(self):
        return [replace(self, cut=None,
                        options=self.options | {side: self.cut})
                for side in ("end", "start")]


def draw_case(format, kind, words, seed):
    """Each option has its own generator, so one can be left out alone."""
    def generator(purpose):
        return random.Random(f"{seed} {purpose}")

    case = Case(format, kind, seed, KINDS[kind](generator("film")), {})
    # MNG and JNG can also be made of other animations.
    imports = (format in ("mng", "jng") and kind not in ("changing", "still")
               and "thumbnail" not in words
               and generator("import").random() < 0.3)
    if imports:
        case.film = case.film.simplified()
    if "audio-offset" in words:
        words = [*words, "audio"]
    for name, draw in OPTIONS.items():
        if name in words:
            case.options[name] = draw(generator(name), case)
    case.film.is_apng = (imports and len(case.inputs[0]) == 1
                         and case.options.get("dispose") != "background")
    # The model's colours come out of such a film only if they are left alone.
    for film in case.films:
        film.is_linear = "no-color-management" in words
    if "halves" in words:
        case.cut = draw_time(generator("halves"), case, 0.4, 0.55)
        if not (Fraction(case.options.get("start", 0)) < Fraction(case.cut)
                < Fraction(case.options.get("end", 1000))):
            case.cut = None
    return case


def named_case(name):
    format, kind, words, seed = name.split("/")
    return draw_case(format, kind, words.split(","), int(seed))
