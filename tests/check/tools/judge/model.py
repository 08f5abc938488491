# SPDX-License-Identifier: LGPL-2.1-or-later
"""What docs/mng2video.md promises for a case, in exact numbers.

It is written from the manual, and must never borrow from the program.
"""

import re
from collections import Counter
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import accumulate
from math import ceil, floor, gcd, inf, lcm
from typing import NamedTuple

from .films import Picture
from .sounds import LAYOUTS

VIDEOS = ("mp4", "webm", "y4m")
ANIMATIONS = ("apng", "webp", "gif", "mng")
IMAGES = ("png", "jpg", "jng")
WITH_SOUND = ("mp4", "webm", "mov", "mkv")
QUALITIES = {"mp4": 75, "webm": 75, "webp": None, "gif": 100, "jpg": 90,
             "mng": None, "jng": 90}
WITH_EFFORT = ("mp4", "webm", "mov", "mkv", "sheet", *ANIMATIONS, *IMAGES)
WITHOUT_ALPHA = ("mp4", "y4m", "jpg")
WITH_PIXEL_SHAPE = ("mov", "mkv", "y4m", "mng")
LOSSLESS = ("mov", "mkv", "apng", "webp", "png", "sheet", "mng")
CODEC_LAYOUTS = {"mp4": ("3.0", "4.0", "5.0", "5.1", "7.1"),
                 "webm": ("3.0", "quad", "5.0", "5.1", "7.1")}

EXCLUSIVE = (("scale", "size"), ("size", "thumbnail"), ("fragment", "join"),
             ("join", "thumbnail"), ("pad", "thumbnail"),
             ("sheet", "thumbnail"), ("sheet", "stdout"))
BLACK, WHITE = (0, 0, 0), (255, 255, 255)
COLORS = {"white": WHITE, "blue": (0, 0, 255), "#4080c0": (64, 128, 192),
          "#f80": (255, 136, 0)}
NEAR = Fraction(1, 1000)


class Refusal(NamedTuple):
    status: int
    reason: str


class Frame(NamedTuple):
    start: Fraction
    end: Fraction
    picture: Picture


class Axis(NamedTuple):
    """How a picture lies along one side of the output, before any padding."""
    edges: tuple  # Of its two blocks, from 0 to 1.
    side: Fraction  # So many of its pixels would span the side,
    canvas: int  # and so many of the main size's.

    def mirrored(self):
        return self._replace(edges=[1 - edge for edge in self.edges[::-1]])


class Cue(NamedTuple):
    sound: object  # None for silence.
    origin: Fraction  # The time of its first sample.
    start: Fraction  # From when it is heard.


@dataclass
class Expected:
    format: str
    frames: list  # Timed from the start of the output.
    origin: Fraction = 0  # The time of the animation at which that is.
    rate: Fraction = None  # If it is constant.
    is_still: bool = False
    is_stand_in: bool = False  # No frame begins in the part.
    repeat: int = None
    canvas: tuple = None  # None if each picture keeps its own.
    size: object = None  # From a canvas to the size of the output, unrounded.
    pixel_shape: Fraction = Fraction(1)
    view: object = None  # From a picture to its two axes and its blocks.
    frame: tuple = None  # The size of --pad.
    padding: tuple = BLACK
    bars: tuple = None  # RGBA, around a picture that is padded or fitted.
    chapters: list = None  # The start and the title of each.
    cues: list = None
    quality: int = None  # None is lossless.
    effort: int = 5
    must_say: str = ""
    layout: str = None
    gains: list = None


def written_format(format, names):
    if "thumbnail" in names:
        return "png"
    return "sheet" if "sheet" in names and format == "png" else format


def clashes(format, names):
    """Why these options cannot be given, whatever their values."""
    exclusive = EXCLUSIVE + (("format", "thumbnail"),) * (format != "png")
    reasons = {pair for pair in exclusive if set(pair) <= set(names)}
    if "sheet" in names and "thumbnail" not in names and format != "png":
        reasons.add(("sheet",))
    if "audio-offset" in names:
        names = [*names, "audio"]
    format = written_format(format, names)
    for name, formats in (("audio", WITH_SOUND), ("quality", QUALITIES),
                          ("effort", WITH_EFFORT), ("profile", ["mng"])):
        if name in names and format not in formats:
            reasons.add((name,))
    return reasons


def numbers(text):
    return tuple(map(int, re.findall(r"\d+", text)))


def is_endless(options):
    return options.get("loop") in ("forever", "0")


def check_command_line(format, options):
    if reasons := clashes(format, options):
        return Refusal(2, f"{format} does not take {reasons}")
    format = written_format(format, options)
    if options.get("background") == "transparent" and format in WITHOUT_ALPHA:
        return Refusal(2, "the format has no alpha")
    if (is_endless(options) and format not in ANIMATIONS
            and "end" not in options):
        return Refusal(2, "it would never end")
    if format in VIDEOS and any(
            side % 2 or side < 16 and format != "y4m"
            for side in numbers(options.get("pad", ""))):
        return Refusal(2, "the format cannot have that size")
    if "end" in options and (Fraction(options["end"])
                             <= Fraction(options.get("start", 0))):
        return Refusal(2, "the part is empty")
    return None


# Pictures

def over(top, bottom):
    below = bottom[3] * (255 - top[3]) / 255
    alpha = top[3] + below
    return (*((a * top[3] + b * below) / alpha if alpha else 0
              for a, b in zip(top[:3], bottom[:3])), alpha)


def would_vanish(film):
    return all(min(block[3] for block in picture.blocks) < 128
               and max(max(block[:3]) * block[3] / 255
                       for block in picture.blocks) <= 64
               for picture in film.pictures)


def backdrop(format, film, options):
    """The colour that alpha is blended on, or None if it is kept."""
    wish = options.get("background")
    if film.back_is_mandatory:
        return film.back
    if wish:
        return COLORS.get(wish)
    if format in WITHOUT_ALPHA or format == "webm":
        return film.back or (WHITE if would_vanish(film) else BLACK)
    return None


def is_cleared(film, dispose):
    """Of the films that pile up, each that begins with a soft shape goes on to
    cover it again and again, which is what `auto` looks for."""
    is_soft = any(0 < block[3] < 255 for block in film.pictures[0].blocks)
    return (not film.piles_up or dispose == "background"
            or dispose == "auto" and is_soft)


def composite(format, film, options):
    color = backdrop(format, film, options)
    piles_up = not is_cleared(film, options.get("dispose", "auto"))
    below = None
    for picture in film.pictures:
        blocks = picture.blocks
        if piles_up and below:
            blocks = list(map(over, blocks, below))
        below = blocks
        if color:
            blocks = [over(block, (*color, 255)) for block in blocks]
        elif format == "gif":
            blocks = [(*rgb, 255 * (alpha >= 128)) for *rgb, alpha in blocks]
        yield Picture(picture.size, tuple(
            tuple(map(round, block)) if block[3] else (0,) * 4
            for block in blocks))


# Time

def clip(frames, start, end):
    """The frames of that time, timed from its start."""
    return [Frame(max(a, start) - start, min(b, end) - start, picture)
            for a, b, picture in frames if a < end and b > start]


def on_screen(frames, time):
    return next(frame.picture for frame in frames if time < frame.end)


def find_fragment(frames, fragment, tick_rate):
    """Its start and its end."""
    form, *values = re.findall(r"^\w+|[\d.]+", fragment)
    if form == "clock":
        start, end = (Fraction(value) * tick_rate for value in values)
        return (Fraction(floor(start), tick_rate),
                Fraction(ceil(end), tick_rate))
    return frames[int(values[0])].start, frames[int(values[-1])].end


def play(format, film, options):
    ends = [Fraction(tick, film.rate) for tick in accumulate(film.ticks)]
    return list(map(Frame, [0, *ends], ends, composite(format, film, options)))


class Joined(NamedTuple):
    frames: list
    tick_rate: int
    starts: list  # Of the inputs.
    main: object  # The film that the others are fitted to,
    canvas: tuple  # and its size.


def join(format, case, offset):
    tick_rate = lcm(*[film.rate for film in case.films
                      if len(film.pictures) > 1] or [10])
    sounds = (case.sounds if len(case.sounds) == len(case.inputs)
              else [None] * len(case.inputs))
    frames, starts, firsts, shares, time, main = [], [], {}, Counter(), 0, None
    for films, sound in zip(case.inputs, sounds):
        starts.append(time)
        for film in films:
            own = play(format, film, case.options)
            if len(own) == 1:
                length = (sound.seconds + offset if sound and len(films) == 1
                          else 0)
                own = [own[0]._replace(end=Fraction(ceil(
                    (length if length > 0 else 3) * tick_rate), tick_rate))]
            size = usual_size(own)
            screen = film.pixel_shape * size[0] / size[1]
            frames += [Frame(time + a, time + b,
                             replace(picture, screen=screen))
                       for a, b, picture in own]
            time += own[-1].end
            firsts.setdefault(size, film)
            shares[size] += own[-1].end
            if not main or shares[size] > shares[main]:
                main = size
    return Joined(frames, tick_rate, starts, firsts[main], main)


def snap(time, rate):
    nearest = Fraction(round(time * rate)) / rate
    return nearest if abs(time - nearest) < NEAR else time


def has_own_rate(format, options):
    return format in VIDEOS or options.get("profile") == "vlc"


def own_rate(frames, tick_rate, cuts):
    rate = Fraction(tick_rate, gcd(*(int(frame.end * tick_rate)
                                     for frame in frames)))
    if rate > 120:
        return Fraction(60)
    if rate < 10 and any(snap(cut, rate) * rate % 1 for cut in cuts):
        return rate * ceil(10 / rate)
    return rate


def at_constant_rate(format, frames, start, end, rate):
    first = ceil(snap(start, rate) * rate)
    after = ceil(min(snap(end, rate), frames[-1].end) * rate)
    times = [k / rate for k in range(first, after)] or [start]
    return Expected(
        format, [Frame(k / rate, (k + 1) / rate, on_screen(frames, time))
                 for k, time in enumerate(times)],
        origin=times[0], rate=rate, is_stand_in=first >= after)


def with_own_delays(format, frames, start, end):
    if format not in IMAGES:
        return Expected(format, clip(frames, start, end), origin=start)
    begun = [frame for frame in frames if start <= frame.start < end]
    return Expected(format, begun or clip(frames, start, end),
                    is_stand_in=not begun)


def time_still(format, picture, options, cues):
    start = Fraction(options.get("start", 0))
    end = cues[0].origin + cues[0].sound.seconds if cues else start + 3
    end = Fraction(options.get("end", end))
    if start >= end:
        return Refusal(1, "the sound is over by then")
    frames = [Frame(0, inf, picture)]
    if "fps" in options or has_own_rate(format, options):
        return at_constant_rate(format, frames, start, end,
                                Fraction(options.get("fps", 10)))
    return with_own_delays(format, frames, start, end)


def time_animation(format, frames, tick_rate, options):
    length = frames[-1].end
    if format in ANIMATIONS:
        passes = 1
    elif is_endless(options):
        passes = ceil(Fraction(options["end"]) / length) + 1
    else:
        passes = int(options.get("loop", 1))
    frames = [Frame(a + n * length, b + n * length, picture)
              for n in range(passes) for a, b, picture in frames]
    length *= passes
    start = Fraction(options.get("start", 0))
    end = Fraction(options.get("end", length + 1))
    if start >= length:
        return Refusal(1, "the animation is over by then")
    if "thumbnail" in options:
        time = snap(start or min(end, length) / 3, tick_rate)
        return Expected(format, [Frame(0, 0, on_screen(
            frames, min(time, length - NEAR)))])
    if "fps" in options or has_own_rate(format, options):
        rate = (Fraction(options["fps"]) if "fps" in options else
                own_rate(frames, tick_rate,
                         [cut for cut in (start, end) if cut < length]))
        return at_constant_rate(format, frames, start, end, rate)
    if snap(start, tick_rate) < min(snap(end, tick_rate), length):
        start, end = snap(start, tick_rate), snap(end, tick_rate)
    return with_own_delays(format, frames, start, end)


# Size

def usual_size(frames):
    """Of two sizes that are on screen equally long, the later."""
    times = Counter()
    for start, end, picture in frames:
        times[picture.size] += end - start
    return max(reversed(times), key=times.get)


def fit(size, box):
    factor = min(Fraction(limit) / side
                 for side, limit in zip(size, box) if limit)
    return size[0] * factor, size[1] * factor


def turn(size, options):
    return size[::-1] if options.get("rotate") in ("90", "270") else size


def cut_size(canvas, options):
    """After --crop and --rotate."""
    return turn(numbers(options.get("crop", ""))[:2] or canvas, options)


def make_view(canvas, screen, options):
    def view(picture):
        main = canvas or picture.size
        crop = numbers(options.get("crop", "")) or (*main, 0, 0)
        wideness = (picture.screen / screen if picture.screen
                    and "aspect" not in options else Fraction(1))
        axes = []
        for i, share in enumerate((wideness, 1 / wideness)):
            length = main[i] * min(share, Fraction(1))
            start = (main[i] - length) / 2 - crop[2 + i]
            edges = [(start + length * at / picture.size[i]) / crop[i]
                     for at in (0, picture.corner[i], picture.size[i])]
            axes.append(Axis([min(max(edge, 0), 1) for edge in edges],
                             picture.size[i] * crop[i] / length, crop[i]))
        blocks = picture.blocks
        for _ in range(int(options.get("rotate", 0)) // 90):
            axes = axes[1].mirrored(), axes[0]
            blocks = blocks[2], blocks[0], blocks[3], blocks[1]
        return *axes, blocks

    return view


def shape(expected, canvas, film, options):
    """Returns a Refusal if the picture does not suit the options."""
    format = expected.format
    if format not in IMAGES or {"size", "aspect", "thumbnail", "crop", "pad",
                                "join"} & set(options):
        expected.canvas = canvas
    if "crop" in options:
        width, height, left, top = numbers(options["crop"])
        if left + width > canvas[0] or top + height > canvas[1]:
            return Refusal(1, "the crop reaches outside the picture")
    expected.view = make_view(
        expected.canvas, film.pixel_shape * canvas[0] / canvas[1], options)
    pixel = Fraction(*turn(film.pixel_shape.as_integer_ratio(), options))
    if "aspect" in options:
        width, height = cut_size(canvas, options)
        pixel = Fraction(options["aspect"].replace(":", "/")) * height / width
    is_stated = not {"size", "thumbnail", "pad"} & options.keys() and (
        format in WITH_PIXEL_SHAPE
        or format in IMAGES and "aspect" not in options)
    if is_stated:
        expected.pixel_shape, pixel = pixel, Fraction(1)

    if (format in LOSSLESS and expected.canvas
            and not {"size", "thumbnail", "quality", "crop", "join"}
            & options.keys()
            and any(picture.size != expected.canvas and end - start > NEAR
                    for start, end, picture in expected.frames)):
        expected.must_say = "warning"

    def size(canvas):
        scale, canvas = int(options.get("scale", 1)), cut_size(canvas, options)
        sides = (canvas[0] * max(pixel, 1) * scale,
                 canvas[1] * max(1 / pixel, 1) * scale)
        if "size" in options:
            box = [int(side or 0) for side in options["size"].split("x")]
            # Padding to an even size must not leave the box.
            return fit(sides, [side - side % 2 * (format in VIDEOS)
                               for side in box])
        if max(sides) > int(options.get("thumbnail", 10 ** 6)):
            return fit(sides, [int(options["thumbnail"])] * 2)
        return sides

    expected.size = size
    expected.frame = numbers(options.get("pad", ""))
    if any(round(side) > room
           for side, room in zip(size(canvas), expected.frame)):
        return Refusal(1, "the picture is larger than the padding")
    return None


def choose_padding(expected, case, film):
    format, wish = expected.format, case.options.get("background")
    if not wish and any(backdrop(format, each, case.options) == WHITE
                        for each in case.films):
        expected.must_say = "white"
    if backdrop(format, film, case.options) == WHITE:
        expected.padding = WHITE
    expected.padding = COLORS.get(wish, expected.padding)
    is_clear = wish == "transparent" or not (
        wish or format in (*WITHOUT_ALPHA, "webm")
        or all(each.is_recording for each in case.films))
    expected.bars = (0,) * 4 if is_clear else (*expected.padding, 255)


def list_chapters(expected, case, starts):
    titles = [name.removesuffix(".mng") for name in case.names]
    if "stdin" in case.options:
        titles[0] = "standard input"
    spans = map(Frame, starts, [*starts[1:], inf], titles)
    return [(start, title) for start, _, title in clip(
        spans, expected.origin, expected.origin + expected.frames[-1].end)]


# Sound

def route(format, sound):
    """The output's layout, if it has to state one, and a matrix of gains with
    a row for each channel of the source."""
    count = sound.channels
    if sound.layout:
        names = LAYOUTS[sound.layout]
        choices = CODEC_LAYOUTS.get(format, [sound.layout])
        layout = next(each for each in choices
                      if set(names) <= set(LAYOUTS[each]))
        return layout, [[int(name == speaker) for speaker in LAYOUTS[layout]]
                        for name in names]
    if count <= 2 or format not in CODEC_LAYOUTS:
        return None, [[int(i == j) for j in range(count)]
                      for i in range(count)]
    rows = [(1, 0), (0, 1)] * (count // 2) + [(0.707, 0.707)] * (count % 2)
    total = sum(left for left, _ in rows)
    return None, [[gain / total for gain in row] for row in rows]


def expect(case):
    """An Expected or a Refusal."""
    film, options = case.film, case.options
    format = written_format(case.format, options)
    if refusal := check_command_line(case.format, options):
        return refusal

    offset, starts = Fraction(options.get("audio-offset", 0)), [0]
    repeats = {each.repeat for each in case.films}
    repeat = repeats.pop() if len(repeats) == 1 else 1
    if "join" in options:
        frames, tick_rate, starts, film, canvas = join(format, case, offset)
        if has_own_rate(format, options) and len(frames) == len(case.films):
            options = {"fps": "10"} | options
    else:
        frames, tick_rate = play(format, film, options), film.rate
        if "fragment" in options:
            start, end = find_fragment(frames, options["fragment"], tick_rate)
            frames, repeat = clip(frames, start, end), 1
            offset -= start
        canvas = usual_size(frames)
    cues = [Cue(sound, start + offset, start)
            for sound, start in zip(case.sounds, starts)]

    if len(frames) > 1:
        expected = time_animation(format, frames, tick_rate, options)
    elif format in IMAGES:
        expected = Expected(format, frames)
    else:
        expected = time_still(format, frames[0].picture, options, cues)
    if isinstance(expected, Refusal):
        return expected

    expected.is_still, expected.cues = len(frames) == 1, cues
    if refusal := shape(expected, canvas, film, options):
        return refusal
    choose_padding(expected, case, film)
    if "join" in options and format in WITH_SOUND:
        expected.chapters = list_chapters(expected, case, starts)
    expected.quality = (int(options["quality"]) if "quality" in options
                        else QUALITIES.get(format))
    expected.effort = int(options.get("effort", 5))
    if format in ANIMATIONS:
        expected.repeat = (0 if is_endless(options)
                           else int(options.get("loop", repeat)))
    if "audio" in options:
        expected.layout, expected.gains = route(format, options["audio"])
    return expected
