# SPDX-License-Identifier: LGPL-2.1-or-later
"""The options that shape the pictures and their rate."""

import os

import numpy as np
from harness import (COLORS, VIDEOS, Case, Media, chunk, fields, main, mng,
                     noise, png_chunks, psnr, solid, uneven)


def enlarge(pixels, factor):
    return pixels.repeat(factor, 0).repeat(factor, 1)


class Pictures(Case):
    def test_fps(self):
        for extension in VIDEOS:
            media = self.convert(extension, "--fps", "30")
            self.assert_like(media.times, np.arange(81) / 30, 0.002)
            self.assert_shows(media, ((0, 0.1), (1, 0.5), (2, 0.1), (3, 2)))

    def test_fps_as_a_fraction_or_a_decimal(self):
        for rate in "5/2", "2.5":
            media = self.convert("mp4", "--fps", rate)
            self.assert_shows(media, ((0, 0.4), (1, 0.4), (3, 2)))

    def test_fps_repeats_pngs(self):
        self.tool("in.mng", "%d.png", "--fps", "10")
        self.assert_like(Media("%d.png").pictures()[:, 0, 0, :3],
                         np.repeat(COLORS, (1, 5, 1, 20), 0))

    def test_loop(self):
        self.give(mng([solid(color) for color in COLORS[:2]], [10, 30]))
        for extension in VIDEOS:
            self.assert_shows(self.convert(extension, "--loop", "3"),
                              ((0, 0.1), (1, 0.3)) * 3)

    def test_endless_file_is_played_once(self):
        self.give(uneven(head=fields("TERM", "BBII", 3, 0, 0, 0x7fffffff)))
        self.assertAlmostEqual(self.convert("mp4").duration, 2.7, places=2)

    def test_yuv_is_that_of_the_formula_at_any_scale(self):
        pixels = noise(42, 18)
        self.give(mng([pixels] * 2))
        for factor in 1, 2, 3, 4, 6:
            self.tool("-f", "in.mng", "out.y4m", f"--scale={factor}")
            red, green, blue, _ = enlarge(pixels, factor).transpose(2, 0, 1)
            luma = 0.299 * red + 0.587 * green + 0.114 * blue
            planes = [16 + luma * 219 / 255]
            for chroma in (blue - luma) / 1.772, (red - luma) / 1.402:
                blocks = chroma.reshape(9 * factor, 2, 21 * factor, 2)
                planes.append(128 + blocks.mean((1, 3)) * 224 / 255)
            expected = np.concatenate([plane.ravel() for plane in planes])
            self.assert_like(np.fromfile("out.y4m", np.uint8)[-expected.size:],
                             expected, 0.6)

    def test_yuv_is_made_before_an_even_scale_and_after_an_odd_one(self):
        self.give(mng([noise(42, 18)] * 2))
        for factor, decoded in (1, "I420"), (2, "Y444"), (3, "RGBA"):
            log = self.tool("-f", "in.mng", "out.y4m", f"--scale={factor}",
                            env={**os.environ, "GST_DEBUG": "mngdec:5"}).stderr
            self.assertRegex(log, f"downstream accepted .*{decoded}, .*42, ")

    def test_scale_repeats_pixels_exactly(self):
        pixels = noise(211, 7, opaque=False)
        self.give(mng([pixels]))
        for factor in 2, 3, 7:
            self.assert_like(self.convert("mkv", f"--scale={factor}")
                             .pictures(), [enlarge(pixels, factor)])

    def test_even_scale_keeps_colours_apart_in_mp4(self):
        pixels = solid(COLORS[0], 16, 16)
        pixels[::2, ::2] = pixels[1::2, 1::2] = (*COLORS[2], 255)
        self.give(mng([pixels]))
        self.assert_like(self.convert("mp4", "--scale=2").pictures()[0],
                         enlarge(pixels, 2), 30)

    def test_size_fits_the_picture(self):
        for size, expected in (("64x", (64, 48)), ("x12", (16, 12)),
                               ("100x30", (40, 30)), ("20x999", (20, 15))):
            self.assert_like(self.convert("mkv", f"--size={size}").pictures(),
                             [solid(color, *expected) for color in COLORS])
        self.assertEqual(self.convert("mp4", "--size=51x51").size, (50, 38))
        self.assertEqual(self.convert("mkv", "--size=x9", "--aspect=2:1").size,
                         (18, 9))

    def test_size_enlarges_sharply_and_shrinks_smoothly(self):
        pixels = solid((255, 0, 0), 64, 48)
        pixels[:, ::2] = (0, 255, 0, 0)
        self.give(mng([pixels]))
        large = self.convert("mkv", "--size=128").pictures()[0]
        self.assert_like(large[..., 3], enlarge(pixels, 2)[..., 3])
        # The hidden green does not come out.
        small = self.convert("mkv", "--size=16").pictures()[0]
        self.assert_like(small[:, 1:-1], solid((255, 0, 0, 128), 14, 12), 3)

    def test_quality(self):
        pixels = enlarge(noise(32, 24)[..., [0, 0, 0, 3]], 2)
        self.give(mng([pixels], rate=0))
        for extension in "mp4", "webm", "jpg":
            scores = [psnr(self.convert(extension, "--end=0.1", *args)
                           .pictures()[0], pixels)
                      for args in (["--quality=0"], [], ["--quality=100"])]
            self.assertTrue(all(np.diff(scores) > 1), (extension, scores))

    def test_background_overrides_the_files_advice(self):
        self.give(mng([solid((200, 0, 0, 51))],
                      head=fields("BACK", "3H", 0, 0xffff, 0)))
        for extension, color, expected in (
                ("mkv", "#0a64c8", (48, 80, 160)),
                ("mkv", "05f", (40, 68, 204)),
                ("mp4", "White", (244, 204, 204))):
            media = self.convert(extension, "--background", color)
            self.assert_like(media.pictures()[0], solid(expected),
                             1 if extension == "mkv" else 5)

    def test_thumbnail_fits_and_is_from_a_third_of_the_way(self):
        for size, expected in ((16, (16, 12)), (256, (32, 24)), (1, (1, 1))):
            self.tool("-f", f"--thumbnail={size}", "in.mng", "preview")
            self.assert_like(Media("preview").pictures(),
                             [solid(COLORS[3], *expected)], 1)

    def test_thumbnail_is_the_authors_choice(self):
        def frames(*priorities):
            return b"".join(fields("fPRI", "BB", *priority)
                            + png_chunks(solid(color)) for color, priority
                            in zip(COLORS[1:], priorities))

        icon = noise(9, 7, opaque=False)
        snapshot = (fields("DEFI", "HB", 1, 1) + png_chunks(icon)
                    + chunk("eXPI", b"\0\1thumbnail") + fields("DEFI", "H", 0))
        for tail, expected in (
                (frames((0, 5), (1, 100), (0, 105)), solid(COLORS[2])),
                (frames((0, 5), (0, 5), (0, 6)), solid(COLORS[3])),
                (snapshot + frames((0, 255)), icon)):
            self.give(mng([solid(COLORS[0])], head=fields("fPRI", "BB", 0, 0),
                          tail=tail))
            self.tool("-f", "--thumbnail=64", "in.mng", "preview")
            self.assert_like(Media("preview").pictures(), [expected])

    def test_fragment(self):
        self.assert_shows(self.convert("mkv", "--fragment=clock(0.5-1)"),
                          ((1, 0.1), (2, 0.1), (3, 0.3)))
        self.tool("in.mng", "one.png", "--fragment=frame(2)")
        self.assert_like(Media("one.png").pictures(), [solid(COLORS[2])])
        self.refuses('no part named "x"; it has no names', "in.mng", "x.apng",
                     "--fragment=x")
        self.refuses("takes a name", "in.mng", "x.apng", "--fragment=frame()",
                     status=2)
        self.assert_shows(
            self.convert("mp4", "--fragment=frames(1-2)", "--loop=2"),
            ((1, 0.5), (2, 0.1)) * 2)

    def test_thumbnail_of_a_tall_still(self):
        self.give(mng([solid((9, 99, 199, 77), 30, 300)], rate=0))
        self.tool("--thumbnail=100", "in.mng", "preview")
        self.assert_like(Media("preview").pictures(),
                         [solid((9, 99, 199, 77), 10, 100)], 1)


main()
