# SPDX-License-Identifier: LGPL-2.1-or-later
"""Colours, stretches, levels and delays as players will show them."""

import os
from pathlib import Path

import numpy as np
from harness import (COLORS, VIDEOS, Case, Media, main, mng, noise,
                     read_output, solid)


def first_y4m_frame():
    data = Path("out.y4m").read_bytes().split(b"FRAME\n")[1]
    return np.frombuffer(data, np.uint8)


def cover(count, size):
    """How much of each of `size` pixels each of `count` takes up."""
    return np.eye(count).repeat(size, 0).reshape(size, count, count).mean(1)


class Colors(Case):
    def test_y4m_has_the_matrix_that_readers_assume(self):
        # Green by ITU-R BT.601 and BT.709, on each way that leads to YUV.
        sd, hd = (145, 54, 34), (173, 42, 26)
        for height, args, expected in (
                (576, [], sd), (578, [], hd), (577, [], hd),
                (288, ["--scale=2"], sd), (289, ["--scale=2"], hd),
                (16, ["--size=x600"], hd), (600, ["--size=x300"], sd)):
            self.give(mng([solid((0, 255, 0), 16, height)], [10]))
            self.tool("-f", "in.mng", "out.y4m", *args)
            samples = first_y4m_frame()
            self.assert_like(samples[[0, len(samples) * 4 // 6, -1]], expected)

    def test_movies_state_the_transfer_of_srgb(self):
        for extension in VIDEOS:
            video = self.convert(extension).video
            self.assertEqual(
                (video["color_transfer"], video["color_primaries"]),
                ("iec61966-2-1", "bt709"), extension)


class Stretch(Case):
    def test_each_pixel_is_the_mean_of_what_it_covers(self):
        pixels = noise(24, 18)[..., [0, 0, 0, 3]]
        self.give(mng([pixels], [10]))
        self.tool("in.mng", "out.y4m", "--size=x42")
        grey = cover(18, 42) @ pixels[..., 0] @ cover(24, 56).T
        self.assert_like(first_y4m_frame()[:42 * 56].reshape(42, 56),
                         16 + grey * 219 / 255, 1.5)

    def test_no_column_is_doubled(self):
        pixels = solid((0, 0, 0), 48, 42)
        pixels[:, ::2] = 255
        self.give(mng([pixels], [10]))
        for extension in "mp4", "webm":
            media = self.convert(extension, "--aspect=4:3", "--quality=100")
            self.assert_like(media.pictures()[0, 20, :, 1],
                             cover(48, 56) @ pixels[0, :, 1], 8)

    def test_odd_size_keeps_the_shape(self):
        self.give(mng([solid(COLORS[0], 90, 50)], [10]))
        for args, size in ((["--size=45x33", "--aspect=1:1"], (32, 32)),
                           (["--size=x45"], (80, 44))):
            self.assertEqual(self.convert("y4m", *args).size, size)

    def test_hidden_colours_do_not_seep_in(self):
        pixels = solid((200, 0, 0), 16, 16)
        pixels[:, 1::2] = (0, 255, 0, 0)
        self.give(mng([pixels], [10]))
        shown = self.convert(
            "webm", "--aspect=3:2", "--background=transparent",
            "--quality=100").pictures(decoder="libvpx-vp9")[0]
        self.assert_like(shown[8, :, 3], cover(16, 24) @ pixels[0, :, 3], 8)
        self.assert_like(shown[shown[..., 3] > 99][:, :3] - (200, 0, 0), 0, 12)


class Hints(Case):
    def test_mp4_above_level_5_1(self):
        for width, is_above in (8688, False), (8704, True):
            self.give(mng([solid(COLORS[0], width, 16)], [10]))
            errors = self.tool("-f", "in.mng", "out.mp4").stderr
            level = int(read_output(
                "ffprobe", "-v", "error", "-show_entries", "stream=level",
                "-of", "csv=p=0", "out.mp4"))
            self.assertEqual(level > 51, is_above)
            self.assertRegex(errors, r"\A.*hint.*level 5.1.*--size .*\n\Z"
                             if is_above else r"\A\Z")

    def test_frames_that_chromium_cuts_to_10_ms(self):
        for rate, pattern in (95, "hint.*--fps 50"), (90, r"\A\Z"):
            self.give(mng([noise(8, 8, seed) for seed in range(8)], rate=rate))
            self.assertRegex(self.tool("-f", "in.mng", "out.apng").stderr,
                             pattern)


class WithoutLibx264(Case):
    def environment(self, listed):
        if not os.environ.get("HIDE_ENCODERS"):
            self.skipTest("built without libavcodec")
        return dict(os.environ, LD_PRELOAD=os.environ["HIDE_ENCODERS"],
                    LISTED_ENCODER=listed,
                    ASAN_OPTIONS="detect_leaks=0:verify_asan_link_order=0")

    def test_another_encoder_is_used(self):
        self.tool("in.mng", "out.mp4", env=self.environment("libx264"))
        self.assertIn(b"rc=abr", Path("out.mp4").read_bytes())
        self.assert_shows(Media("out.mp4"),
                          ((0, 0.1), (1, 0.5), (2, 0.1), (3, 2)))

    def test_what_is_missing_is_named(self):
        # libx264rgb takes no YUV.
        for listed, pattern in (
                ("", "without any H.264 encoder"),
                ("libx264rgb", r"\(libx264rgb\) do not start")):
            self.refuses(pattern, "in.mng", "out.mp4",
                         env=self.environment(listed))


main()
