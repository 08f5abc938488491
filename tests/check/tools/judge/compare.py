# SPDX-License-Identifier: LGPL-2.1-or-later
"""Holds an output to what the model expects. Each difference is a Fault."""

import io
import re
from fractions import Fraction
from itertools import groupby, product
from math import ceil, floor

import numpy as np
from PIL import Image

from . import model
from .films import ALPHAS, COLORS
from .readback import SOUND_RATE

# How far a format's clock may round a time: half its unit, and a little more.
SLACK = {"gif": Fraction(51, 10000), "sheet": Fraction(11, 10000)}
USUAL_SLACK = Fraction(6, 10000)
# A GIF leaves out frames that are shorter.
GIF_FRAME = Fraction(1, 50)
SOUND_SLACK = 0.002
# Each of x264's presets has its own; see `x264 --fullhelp`.
X264_SUBME = (0, 1, 2, 4, 6, 7, 8, 9, 10, 11)


class Fault(AssertionError):
    pass


def require(condition, complaint):
    if not condition:
        raise Fault(complaint)


def end_rounding(format):
    """FFmpeg rounds the length of Matroska's last frame down to 1 ms."""
    return Fraction(format in ("mkv", "webm"), 1000)


def seconds(time):
    return f"{float(time):.4f} s"


class Eye:
    """Tells whether pixels show a picture, as well as their format can."""

    def __init__(self, expected, options):
        self.expected, format = expected, expected.format
        self.is_lossy = (format in (*model.VIDEOS, "jpg", "jng")
                         or format == "webp" and "quality" in options
                         or format == "mng"
                         and options.get("quality", "100") != "100")
        self.tolerance = (3 if format == "y4m" else
                          14 if self.is_lossy else
                          8 if format == "gif" and "quality" in options else 0)
        self.scale = int(options.get("scale", 1))
        # These may leave a block too thin to be judged.
        self.is_reframed = bool({"crop", "join"} & options.keys())
        # A lossy codec smears a thin block with its neighbours, or the bars.
        self.thinnest = 4 if self.is_lossy and (
            self.is_reframed or "pad" in options) else 1
        if self.thinnest > 1 and (format not in model.VIDEOS
                                  or "quality" in options):
            self.tolerance *= 2

    def padded(self, side):
        if self.expected.format not in model.VIDEOS:
            return side
        side += side % 2
        return side if self.expected.format == "y4m" else max(side, 16)

    def fillings(self, exact, unscaled, frame, actual):
        """How much of a side the picture may take."""
        sides = {floor(exact), ceil(exact)}
        if (self.expected.format in model.VIDEOS
                and exact != unscaled * self.scale):
            # A side that is resampled goes to the nearest even number.
            sides |= {side for side in range(ceil(exact - 1), floor(exact) + 2)
                      if side % 2 == 0}
        if frame:
            return [side for side in sides if side <= frame == actual]
        return sorted((side for side in sides if self.padded(side) == actual),
                      key=lambda side: abs(side - exact))[:1]

    def stretches(self, axis, filled, frame):
        """Along one side: the pixels that are surely within each block, and
        those that the picture may touch."""
        edges, side, canvas = axis
        factor = Fraction(filled) / side
        if factor.denominator == 1 and side == canvas:
            margin = 0
        else:
            grows = filled > max(canvas, side * self.is_reframed)
            margin = 1 if grows else 2.5
            if side != canvas:
                margin += filled / canvas + factor * self.is_reframed
        if self.is_lossy:
            margin += 2
        first, edge, last = (each * filled for each in edges)
        # A fitted picture is rounded to whole pixels.
        rim = margin + 1 if first or last < filled else 0
        margin = max(margin, rim)
        spans = [(ceil(first + rim), floor(edge - margin)),
                 (ceil(edge + margin), floor(last - rim))]
        if not self.is_reframed:
            spans = [(0, max(1, spans[0][1])),
                     (min(filled - 1, spans[1][0]), filled)]
        if self.is_lossy:
            rim += 2
        spans.append((floor(first - rim), ceil(last + rim)))
        at = (frame - filled) // 2 if frame else 0
        at -= at % 2 * (self.expected.format in model.VIDEOS)
        return [slice(max(at + a, 0), max(at + b, 0)) for a, b in spans]

    def differs(self, pixels, color, tolerance):
        error = pixels.reshape(-1, 4).astype(int) - color
        if color[3] == 0:
            error = error[:, 3:]
        if self.is_lossy:
            error = np.median(error, 0)
        return abs(error).max() > tolerance

    def complaint(self, pixels, picture):
        expected, actual = self.expected, pixels.shape[1::-1]
        exact = expected.size(expected.canvas or picture.size)
        *axes, blocks = expected.view(picture)
        complaints = [
            self.complain_of_filling(pixels, axes, blocks, filled)
            for filled in product(*map(
                self.fillings, exact, [axis.canvas for axis in axes],
                expected.frame or (None, None), actual))]
        if not complaints:
            return "its size is {}x{}, for a picture of {:g}x{:g}".format(
                *actual, *map(float, exact))
        return None if None in complaints else complaints[0]

    def complain_of_filling(self, pixels, axes, blocks, filled):
        frame, canvas = self.expected.frame, [axis.side for axis in axes]
        (*columns, across), (*rows, down) = map(
            self.stretches, axes, filled, frame or (None, None))
        for place, color in zip(product(rows, columns), blocks):
            if min(pixels[place].shape[:2]) < self.thinnest:
                continue
            # Blending and smooth scaling may round either way.
            is_rounded = (color[:3] not in COLORS or color[3] not in ALPHAS
                          or color[3] < 255 and any(
                              a % b for a, b in zip(filled, canvas)))
            if self.differs(pixels[place], color,
                            self.tolerance + 2 * is_rounded):
                seen = np.median(pixels[place], (0, 1)).astype(int).tolist()
                return (f"the block at {place[1].start},{place[0].start} is "
                        f"not all {list(color)}, but mostly {seen}")
        filled = frame or filled
        outside = np.ones(filled[::-1], bool)
        outside[down, across] = False
        bars = pixels[:filled[1], :filled[0]][outside]
        if bars.size and self.differs(bars, self.expected.bars,
                                      self.tolerance):
            return f"what is around it is not all {self.expected.bars}"
        for rest in pixels[filled[1] + 2:], pixels[:, filled[0] + 2:]:
            if rest.size and abs(np.median(rest[..., :3], (0, 1))
                                 - self.expected.padding).max() > 40:
                return "the padding has the wrong colour"
        return None


def compare_each_frame(output, expected, eye):
    count = len(output.pictures)
    require(count == len(expected.frames),
            f"{count} frames came out, and {len(expected.frames)} are due")
    for i, (pixels, frame) in enumerate(zip(output.pictures, expected.frames)):
        complaint = eye.complaint(pixels, frame.picture)
        require(not complaint, f"frame {i} is wrong: {complaint}")
    slack = SLACK.get(expected.format, USUAL_SLACK)
    for i, time in enumerate(output.times or ()):
        require(abs(time - i / expected.rate)
                <= slack + (i == count) * end_rounding(expected.format),
                f"frame {i} of {count} is at {seconds(time)}, "
                f"which is off the rate {expected.rate}")


def divide(output, cuts, slack):
    """Each picture with its times, in pieces at the cuts that fall in it."""
    for pixels, start, end in zip(output.pictures, output.times,
                                  output.times[1:]):
        inner = [cut for cut in cuts if start + slack < cut < end - slack]
        for a, b in zip([start, *inner], [*inner, end]):
            yield pixels, a, b


def compare_spans(output, expected, eye, messages):
    """Equal frames may be joined, and long ones divided."""
    spans = []
    for picture, run in groupby(expected.frames, lambda frame: frame.picture):
        run = list(run)
        spans.append(model.Frame(run[0].start, run[-1].end, picture))
    slack = shortest = SLACK.get(expected.format, USUAL_SLACK)
    shortest *= 2
    end_slack = slack + end_rounding(expected.format)
    if expected.format == "gif" and any(
            end - start < GIF_FRAME for start, end, _ in expected.frames):
        slack = shortest = end_slack = GIF_FRAME + slack
    require(abs(output.times[-1] - spans[-1].end) <= end_slack,
            f"it lasts {seconds(output.times[-1])}, "
            f"not {seconds(spans[-1].end)}")

    shown = []
    # A crop can make pictures equal, which an MNG then joins.
    cuts = [span.start for span in spans if expected.format == "mng"]
    for pixels, start, end in divide(output, cuts, slack):
        require(end - start >= (GIF_FRAME if expected.format == "gif"
                                else Fraction(1, 10 ** 6)),
                f"the frame at {seconds(start)} lasts {seconds(end - start)}")
        end = min(end, spans[-1].end)
        complaints = {
            i: eye.complaint(pixels, span.picture)
            for i, span in enumerate(spans) if i >= max(shown, default=0)
            and span.start - slack <= start and end <= span.end + slack}
        matches = [i for i in complaints if not complaints[i]]
        require(matches, f"the frame from {seconds(start)} to {seconds(end)} "
                f"is wrong: {[*complaints.values()] or 'none is due then'}")
        shown.append(max(matches, key=lambda i: min(end, spans[i].end)
                         - max(start, spans[i].start)))
    for i, (start, end, _) in enumerate(spans):
        if i not in shown:
            require(end - start < shortest,
                    f"the frame at {seconds(start)} is missing")
            require(i in (0, len(spans) - 1) or "warning" in messages,
                    f"the frame at {seconds(start)} is left out in silence")


def compare_pictures(output, expected, options, messages):
    eye, count = Eye(expected, options), len(output.pictures)
    is_animation = expected.format in model.ANIMATIONS
    if is_animation and expected.is_still:
        for pixels in output.pictures:
            complaints = [eye.complaint(pixels, frame.picture)
                          for frame in expected.frames]
            require(None in complaints, f"the picture is wrong: {complaints}")
    elif is_animation and output.times == [0, 0]:
        # One picture alone needs no delay.
        for frame in expected.frames:
            complaint = eye.complaint(output.pictures[0], frame.picture)
            require(not complaint or frame.end - frame.start < GIF_FRAME,
                    f"the only picture is wrong: {complaint}")
    elif output.times is None or expected.rate and not is_animation:
        compare_each_frame(output, expected, eye)
    else:
        compare_spans(output, expected, eye, messages)
    require(expected.must_say in messages,
            f"no message has the word {expected.must_say}")
    require(count == 1 or output.repeat == expected.repeat,
            f"it plays {output.repeat} times, not {expected.repeat}")
    # Matroska states no shape that changes the width by under half a pixel.
    require(abs(output.pixel_shape / expected.pixel_shape - 1)
            < max(0.01, 0.5 / output.pictures[0].shape[1]),
            f"a pixel's shape is {output.pixel_shape}, "
            f"not {expected.pixel_shape}")


def compare_chapters(chapters, expected):
    """One that is too short for the format's clock may be left out."""
    slack = Fraction(11, 10000)
    starts = [start for start, _ in expected.chapters]
    for (start, title), end in zip(expected.chapters,
                                   [*starts[1:], expected.frames[-1].end]):
        require(end - start < slack
                or abs(chapters.get(title, -1) - start) < slack,
                f"no chapter {title} starts at {seconds(start)}: {chapters}")
    require(chapters.keys() <= {title for _, title in expected.chapters},
            f"there are too many chapters: {chapters}")


def compare_quality(data, expected):
    """For the formats whose files tell how they were coded."""
    quality = expected.quality
    if expected.format == "webp":
        require((b"VP8 " in data) == (quality is not None),
                "it is lossy without --quality, or lossless with it")
    elif expected.format == "jpg":
        like = io.BytesIO()
        Image.new("RGB", (8, 8)).save(like, "JPEG", quality=quality)
        require(Image.open(io.BytesIO(data)).quantization
                == Image.open(like).quantization,
                f"its tables are not those of quality {quality}")
    elif crf := re.search(rb"x264.* crf=([\d.]+)", data):
        usual = 15 if expected.effort in (1, 2) else 17
        require(np.sign(usual - float(crf[1])) == np.sign(quality - 75),
                f"CRF {float(crf[1])} does not suit quality {quality}")
        require(b" subme=%d " % X264_SUBME[expected.effort] in data,
                f"x264's preset is not that of effort {expected.effort}")


def stretch_of(samples, first, count):
    """Silent where there are no samples."""
    result = np.zeros((count, samples.shape[1]))
    have = samples[max(0, first):max(0, first + count)]
    result[max(0, -first):][:len(have)] = have
    return result


def find_in(source, heard):
    """The sample of `source` at which `heard` begins."""
    size = 1 << (len(source) + len(heard)).bit_length()
    likeness = np.fft.irfft(np.fft.rfft(source.sum(1), size)
                            * np.fft.rfft(heard.sum(1), size).conj())
    best = int(likeness.argmax())
    return best if best < len(source) else best - size


def compare_channels(heard, source, sound, expected):
    """`heard` and `source` are in step."""
    gains = np.linalg.lstsq(source, heard, rcond=None)[0]
    for channel, (row, due) in enumerate(zip(gains, expected.gains)):
        # A short stretch holds too few waves of a bass to measure well.
        share = 0.6 if sound.is_lfe(channel) else 0.3
        require(abs(row - due).max() < share * max(due),
                f"channel {channel} comes out as {row.round(2)}, "
                f"not {np.round(due, 2)}")


def mix_cues(cues, sources):
    """The sound on the clock of the animation, and where it surely ends."""
    def count(time):
        return round(time * SOUND_RATE)

    last = cues[-1]
    starts = [count(cue.start) for cue in cues]
    ends = [*starts[1:],
            max(starts[-1], count(last.origin) + len(sources[-1]))]
    return np.concatenate([
        stretch_of(source, start - count(cue.origin), end - start)
        for cue, source, start, end in zip(cues, sources, starts, ends)
    ]), count(last.origin + last.sound.seconds)


def is_mostly_silent(samples):
    return np.count_nonzero(abs(samples).max(1) > 0.001) < SOUND_RATE // 45


def compare_sound(output, expected, sources):
    sound = expected.cues[0].sound
    source, end = mix_cues(expected.cues, sources)
    channels, layout = output.sound.shape[1], output.layout
    require(channels == len(expected.gains[0]),
            f"the sound has {channels} channels, not {len(expected.gains[0])}")
    if expected.layout:
        require(layout.removesuffix("(side)") == expected.layout,
                f"the layout is {layout}, not {expected.layout}")
    else:
        require(".1" not in layout and "LFE" not in layout,
                f"a speaker has become the LFE of {layout}")

    first = round(expected.origin * SOUND_RATE)
    length = round(expected.frames[-1].end * SOUND_RATE)
    due = max(0, min(length, len(source) - first))
    # FFmpeg plays the last block of AAC to its end.
    spare = SOUND_SLACK + (1024 / min(sound.rate, 44100)
                           if expected.format == "mp4" else 0)
    require(len(output.sound) <= length + spare * SOUND_RATE,
            f"the sound lasts {seconds(len(output.sound) / SOUND_RATE)}, and "
            f"the pictures {seconds(length / SOUND_RATE)}")
    # Decoders differ on the padding at the end of a lossy source.
    needed = min(due, end - first)
    require(len(output.sound) >= needed - SOUND_SLACK * SOUND_RATE,
            f"the sound ends at {seconds(len(output.sound) / SOUND_RATE)}, "
            f"not {seconds(needed / SOUND_RATE)}")
    after = output.sound[due + SOUND_RATE // 20:]
    require(not after.size or abs(after).max() < 0.01,
            "there is sound after the end of its source")

    # Each half is found alone, so that a drift shows.
    half = needed // 2
    if half < SOUND_RATE // 40:
        return
    late = None
    for at in 0, half:
        heard = stretch_of(output.sound, at, half)
        if is_mostly_silent(stretch_of(source, first + at, half)):
            near = stretch_of(source, first + at - 3000, half + 6000)
            require(near.any() or abs(heard).max() < 0.01,
                    f"there is sound after {seconds(at / SOUND_RATE)}")
            continue
        found = find_in(source, heard)
        late = (first + at - found) / SOUND_RATE
        require(abs(late) <= SOUND_SLACK,
                f"the sound at {seconds(at / SOUND_RATE)} is "
                f"{late * 1000:.1f} ms late")
    if late is not None:
        compare_channels(
            stretch_of(output.sound, 0, needed),
            stretch_of(source, first - round(late * SOUND_RATE), needed),
            sound, expected)


def compare_join(whole, parts, format):
    """Does not ask the model, whose rule for cuts might itself lose frames."""
    if whole.times is None:
        pictures = [pixels for part in parts for pixels in part.pictures]
        require(len(pictures) == len(whole.pictures)
                and all(map(np.array_equal, pictures, whole.pictures)),
                "the parts do not have the pictures of the whole")
    elif all(part.times[-1] for part in parts):
        total = sum(part.times[-1] for part in parts)
        slack = (2 * GIF_FRAME if format == "gif" else
                 3 * (USUAL_SLACK + end_rounding(format)))
        require(abs(total - whole.times[-1]) <= slack,
                f"the parts last {seconds(total)}, and the whole "
                f"{seconds(whole.times[-1])}")
