# SPDX-License-Identifier: LGPL-2.1-or-later
"""APNG, WebP and GIF, as Pillow, ImageMagick and FFmpeg read them."""

import os
import struct
from fractions import Fraction
from pathlib import Path

import numpy as np
from harness import (ANIMATIONS, COLORS, Case, Media, deep_noise, fields, main,
                     mng, noise, psnr, read_output, solid, uneven, walk_png)
from PIL import Image, ImageSequence


def visible(pictures):
    """Without the colours under transparent pixels."""
    pictures = np.asarray(pictures)
    return pictures * (pictures[..., 3:] > 0)


def few_colors(width, height, count, seed):
    """Each of `count` opaque colours appears."""
    random = np.random.default_rng(seed)
    colors = noise(count, 1, seed)[0]
    colors[:, 0] = np.arange(count)
    return colors[random.permutation(width * height) % count].reshape(
        height, width, 4)


def scribbles(seed, paint, count=14):
    """Frames that each change a few rectangles, pixels, or nothing."""
    random = np.random.default_rng(seed)
    pictures = [paint(random, 37, 29)]
    for _ in range(count):
        pixels = pictures[-1].copy()
        for _ in range(random.integers(4)):
            x, y = random.integers((37, 29))
            width, height = random.integers(1, (38 - x, 30 - y))
            if random.random() < 0.5:
                width = height = 1
            pixels[y:y + height, x:x + width] = paint(random, width, height)
        pictures.append(pixels)
    return pictures


def paint_with(colors):
    return lambda random, width, height: np.uint8(colors)[
        random.integers(len(colors), size=(height, width))]


def read_animation(path):
    """The pictures, and their delays in milliseconds."""
    pictures, delays = [], []
    with Image.open(path) as image:
        for frame in ImageSequence.Iterator(image):
            pictures.append(np.array(frame.convert("RGBA")))
            delays.append(frame.info.get("duration"))
    return np.array(pictures), delays


def read_pictures(path):
    """Pillow gets transparency wrong from one GIF or APNG frame to the next,
    and FFmpeg reads no animated WebP."""
    if path.endswith(".webp"):
        return read_animation(path)[0]
    if path.endswith(".apng"):
        return Media(path).pictures()
    with Image.open(path) as image:
        width, height = image.size
    data = read_output("convert", path, "-coalesce", "-depth", "8", "rgba:-")
    return np.frombuffer(data, np.uint8).reshape(-1, height, width, 4)


class Animations(Case):
    def write(self, extension, *args):
        self.tool("--force", "in.mng", f"out.{extension}", *args)
        return f"out.{extension}"

    def test_each_frame_has_its_own_delay(self):
        for extension in ANIMATIONS:
            pictures, delays = read_animation(self.write(extension))
            self.assert_like(pictures, [solid(color) for color in COLORS])
            self.assertEqual(delays, [100, 500, 100, 2000])

    def test_start_and_end_cut_inside_frames(self):
        for extension in ANIMATIONS:
            pictures, delays = read_animation(
                self.write(extension, "--start=0.25", "--end=1.05"))
            self.assert_like(pictures[:, 0, 0, :3], COLORS[1:])
            self.assertEqual(delays, [350, 100, 350])

    def test_any_changes_are_lossless(self):
        many = noise(700, 1)[0]
        for seed, colors in enumerate((
                many, many[:9], noise(700, 1, opaque=False)[0],
                [*many, *[(0, 0, 0, 0)] * 50],
                [*many[:30], (9, 9, 9, 99), (0, 0, 0, 0)])):
            pictures = scribbles(seed, paint_with(colors))
            for plain in False, True:
                self.give(mng(pictures, [5] * len(pictures), plain=plain))
                for extension in "apng", "webp":
                    self.assert_like(read_pictures(self.write(extension)),
                                     pictures)

    def test_only_changes_are_stored(self):
        pictures = [few_colors(160, 120, 200, 1) for _ in range(20)]
        for i, pixels in enumerate(pictures):
            pixels[i, i] = pixels[-1 - i, -1 - i] = (255, 255, 255, 255)
        for extension in ANIMATIONS:
            sizes = []
            for count in 1, 20:
                self.give(mng(pictures[:count], [5] * count, plain=False))
                sizes.append(os.path.getsize(self.write(extension)))
            self.assertLess(sizes[1], 1.5 * sizes[0], extension)
            self.assert_like(read_pictures(f"out.{extension}"), pictures)

    def test_repeat_count(self):
        def term(count):
            return fields("TERM", "BBII", 3, 0, 0, count)

        endless = {"head": fields("LOOP", "BI", 0, 0x7fffffff),
                   "tail": fields("ENDL", "B", 0)}
        for source, args, plays in (
                ({}, (), 1), ({"head": term(3)}, (), 3),
                ({"head": term(0x7fffffff)}, (), 0), (endless, (), 0),
                ({"head": term(0x7fffffff)}, ["--loop=1"], 1),
                ({"head": term(3)}, ["--loop=7"], 7),
                ({}, ["--loop=forever"], 0)):
            self.give(uneven(**source))
            for extension in ANIMATIONS:
                # GIF counts the plays after the first.
                expected = plays if extension != "gif" or plays == 0 else (
                    plays - 1 or None)
                with Image.open(self.write(extension, *args)) as image:
                    self.assertEqual(image.info.get("loop"), expected)
                    self.assertEqual(image.n_frames, 4)

    def test_rounded_delays_do_not_drift(self):
        self.give(mng([solid((i, 0, 0), 4, 4) for i in range(90)], rate=30))
        for extension, tick in ("gif", 10), ("webp", 1):
            _, delays = read_animation(self.write(extension))
            self.assert_like(np.cumsum(delays), np.arange(1, 91) * 1000 / 30,
                             tick / 2)

    def test_apng_delays_are_exact_fractions(self):
        self.give(mng([solid(color) for color in COLORS], [1, 7, 61, 6100],
                      rate=61))
        self.assertEqual(
            [Fraction(*struct.unpack_from(">HH", data, 20))
             for name, data in walk_png(self.write("apng")) if name == "fcTL"],
            [Fraction(1, 61), Fraction(7, 61), 1, 100])

    def test_frames_longer_than_the_format_can_say(self):
        self.give(mng([solid(color) for color in COLORS[:2]], [70000, 1],
                      rate=1))
        for extension in ANIMATIONS:
            pictures, delays = read_animation(self.write(extension))
            self.assertAlmostEqual(sum(delays[:-1]), 70000000, delta=1)
            self.assert_like(pictures[:-1], [solid(COLORS[0])] * (
                len(pictures) - 1))

    def test_delays_that_browsers_lengthen_get_a_hint(self):
        self.give(mng([solid(color) for color in COLORS]))
        for extension in "apng", "webp":
            self.assertRegex(self.tool("in.mng", f"out.{extension}").stderr,
                             r"\A.*hint.*--fps.*\n\Z")

    def test_still(self):
        pixels = few_colors(33, 17, 99, 1)
        self.give(mng([pixels], rate=0))
        for extension in ANIMATIONS:
            self.assert_like(Media(self.write(extension)).pictures(), [pixels])

    def test_apng_keeps_16_bits(self):
        pictures = [deep_noise(33, 17), deep_noise(33, 17)]
        pictures[1][3:5, 7:20] ^= 1
        self.give(mng(pictures, [5, 5]))
        self.assert_like(Media(self.write("apng")).pictures(deep=True),
                         pictures)

    def test_quality_makes_webp_lossy(self):
        pictures = [smooth(0), smooth(1)]
        pictures[1][:8, :, 3] = 99
        self.give(mng(pictures, [5, 5]))
        scores = [psnr(read_pictures(self.write("webp", f"--quality={each}")),
                       pictures) for each in (5, 95)]
        self.assertTrue(25 < scores[0] < scores[1] - 3 < 60, scores)


def smooth(phase):
    y, x = np.mgrid[:64, :96] / 20 + phase
    return np.uint8(np.stack([np.sin(x), np.sin(y), np.sin(x + y), x * 0 + 1],
                             -1) * 127.5 + 127.5)


class Gif(Case):
    def round_trip(self, pictures, *args):
        self.give(mng(pictures, [5] * len(pictures)))
        self.assertEqual(self.tool("-f", "in.mng", "out.gif", *args).stderr,
                         "")
        return visible(read_pictures("out.gif"))

    def test_is_exact_when_each_frames_colours_fit(self):
        pictures = [few_colors(32, 24, 256, seed) for seed in (1, 2, 2)]
        # All 256 colours move, around pixels that stay.
        pictures[2][::2] = np.roll(pictures[2][::2], 1, 1)
        pictures[2][:8] = few_colors(32, 8, 256, 2)
        self.assert_like(self.round_trip(pictures), pictures)

    def test_transparency_comes_and_goes(self):
        colors = [*noise(40, 1)[0], *[(0, 0, 0, 0)] * 20]
        for seed in range(4):
            pictures = scribbles(seed, paint_with(colors))
            self.assert_like(self.round_trip(pictures), pictures)
            self.assert_like(visible(Media("out.gif").pictures()), pictures)

    def test_alpha_is_cut_at_half(self):
        pictures = [solid((9, 99, 199, alpha)) for alpha in (128, 127)]
        self.assert_like(self.round_trip(pictures),
                         [solid((9, 99, 199)), solid((0, 0, 0, 0))])

    def test_many_colours_are_quantised_well(self):
        pictures = [smooth(0), smooth(1)]
        pictures[1][20:30] = 0
        best = self.round_trip(pictures)
        self.assert_like(best[..., 3], np.array(pictures)[..., 3])
        self.assertGreater(psnr(best, pictures), 32)
        self.assertLess(psnr(self.round_trip(pictures, "--quality=10"),
                             pictures), psnr(best, pictures) - 2)

    def test_frame_that_fits_is_exact_after_one_that_does_not(self):
        pictures = [smooth(0), solid(COLORS[0], 96, 64)]
        pictures[1][30:32] = pictures[0][30:32]
        self.assert_like(self.round_trip(pictures)[1], pictures[1])

    def test_fast_frames_keep_their_pace(self):
        self.give(mng([solid((i, 0, 0), 4, 4) for i in range(120)], rate=60))
        self.assertRegex(self.tool("in.mng", "out.gif").stderr,
                         r"\A.*warning.* 20 of 120 are left out\n\Z")
        pictures, delays = read_animation("out.gif")
        self.assertEqual(delays, [20] * 100)
        self.assert_like(pictures[:, 0, 0, 0], np.arange(100) * 1.2, 1.2)

    def test_last_picture_is_never_left_out(self):
        for last in solid(COLORS[2]), solid((0, 0, 0, 0)):
            for delays in [50, 50, 1], [1, 1, 1]:
                self.give(mng([solid(COLORS[0]), solid(COLORS[1]), last],
                              delays, rate=1000))
                self.tool("-f", "in.mng", "out.gif")
                self.assert_like(visible(read_pictures("out.gif"))[-1], last)
        self.assertEqual(Path("out.gif").read_bytes()[-1:], b";")


main()
