# SPDX-License-Identifier: LGPL-2.1-or-later
"""Emulator recordings, the picture's shape, and frames that pile up."""

import os
from pathlib import Path

import numpy as np
from harness import (COLORS, Case, Media, fields, main, mng, noise,
                     png_chunks, recording, solid, uneven, walk_png)
from PIL import Image


def stretch(pixels, width, height):
    return np.array(Image.fromarray(pixels).resize((width, height),
                                                   Image.Resampling.NEAREST))


def quarters(width, height):
    return stretch(np.uint8([[(*color, 255) for color in pair]
                             for pair in (COLORS[:2], COLORS[2:])]),
                   width, height)


class Sizes(Case):
    def test_main_size_is_the_one_on_screen_longest(self):
        # Too late for a look at the start of the file.
        pictures = [quarters(24, 16)] * 300 + [noise(48, 32)] * 301
        self.give(recording(pictures, (30, 20)))
        for extension in "mkv", "mov", "apng":
            self.tool("in.mng", f"out.{extension}")
            self.assert_like(Media(f"out.{extension}").pictures(),
                             [quarters(48, 32)] * 300 + pictures[300:])

    def test_every_format_is_whole_and_of_one_size(self):
        self.give(recording([quarters(20, 16), *[quarters(40, 32)] * 3,
                             quarters(20, 32)], (20, 16), rate=20))
        for extension in "mp4", "webm", "y4m", "gif":
            self.assert_like(self.convert(extension).pictures(),
                             [quarters(40, 32)] * 5, 25)
        self.tool("in.mng", "out.webp")
        with Image.open("out.webp") as image:
            self.assertEqual((image.size, image.n_frames), ((40, 32), 5))

    def test_shrinking_gets_one_warning(self):
        self.give(recording([quarters(64, 48), *[quarters(32, 24)] * 3,
                             quarters(40, 20)], (64, 48)))
        self.assertRegex(self.tool("in.mng", "out.mkv").stderr,
                         r"\A.*warning.*64x48.*shrunk to 32x24\n\Z")
        self.assert_like(Media("out.mkv").pictures(), [quarters(32, 24)] * 5)
        self.convert("mp4", "--scale=2")

    def test_pngs_have_their_own_sizes(self):
        pictures = [noise(20, 16), noise(41, 30), noise(41, 30, 2),
                    noise(9, 9)]
        self.give(recording(pictures, (20, 16)))
        for scale in 1, 3:
            result = self.tool("-f", "in.mng", "%d.png", f"--scale={scale}")
            self.assertEqual(result.stderr, "")
            for number, pixels in enumerate(pictures, 1):
                self.assert_like(Media(f"{number}.png").pictures()[0],
                                 pixels.repeat(scale, 0).repeat(scale, 1))

    def test_info_lists_them(self):
        self.give(recording([noise(20, 16), *[noise(40, 30)] * 3], (20, 16)))
        self.assertRegex(
            self.tool("--info", "in.mng").stdout,
            r"Size: +40x30\nSizes: +20x16 for 1 frame, 0.017 s\n"
            r" +40x30 for 3 frames, 0.050 s\n")


class Shape(Case):
    def test_aspect_stretches_one_side_and_loses_no_pixel(self):
        pixels = noise(40, 20)
        self.give(mng([pixels], [10]))
        for aspect, size in ("1:1", (40, 40)), ("4/1", (80, 20)):
            for extension in "mp4", "webm":
                media = self.convert(extension, f"--aspect={aspect}")
                self.assertEqual(media.size, size)
                self.assertEqual(media.video["sample_aspect_ratio"], "1:1")
            self.assert_like(self.convert("apng", f"--aspect={aspect}")
                             .pictures(), [stretch(pixels, *size)])

    def test_uneven_stretch_keeps_every_row(self):
        pixels = noise(64, 23)
        self.give(mng([pixels], [10]))
        result = self.convert("apng", "--aspect=4:3").pictures()[0]
        changes = np.append(True, (result[1:] != result[:-1]).any((1, 2)))
        self.assertEqual(len(result), 48)
        self.assert_like(result[changes], pixels)

    def test_formats_that_can_state_the_shape_keep_their_pixels(self):
        for extension in "mkv", "mov", "y4m":
            media = self.convert(extension, "--aspect=2:1")
            self.assertEqual((media.size, media.video["sample_aspect_ratio"]),
                             ((32, 24), "3:2"))

    def test_files_own_pixel_aspect(self):
        self.give(uneven(head=fields("pHYg", "IIB", 1, 2, 0)))
        for extension in "mp4", "webm", "gif":
            self.assertEqual(self.convert(extension).size, (64, 24))
        self.assertEqual(self.convert("mp4", "--aspect=1:1").size, (32, 32))
        self.tool("in.mng", "%d.png")
        self.tool("in.mng", "%d.jpg")
        self.assertEqual(self.convert("mkv").video["sample_aspect_ratio"],
                         "2:1")
        for name, key in ("1.png", "aspect"), ("1.jpg", "jfif_density"):
            with Image.open(name) as image:
                self.assertEqual((image.size, image.info[key]),
                                 ((32, 24), (1, 2)))

    def test_change_of_pixel_aspect_loses_no_frame(self):
        self.give(mng([solid(COLORS[0])] * 10, [10] * 10,
                      tail=fields("pHYg", "IIB", 1, 2, 0)
                      + png_chunks(solid(COLORS[1])) * 10))
        for extension in "mp4", "webm", "mkv", "mov":
            self.assertRegex(self.tool("in.mng", f"out.{extension}").stderr,
                             r"\A.*warning.*shape at 1.000 s.*\n\Z")
            media = Media(f"out.{extension}")
            self.assertEqual(len(media.times), 20)
            self.assert_shows(media, ((0, 1), (1, 1)))

    def test_unlikely_shape_of_a_recording_gets_a_hint(self):
        for size, hint in ((66, 32), "4:3"), ((16, 34), "3:4"):
            self.give(recording([noise(*size)] * 2, size))
            self.assertRegex(self.tool("-f", "in.mng", "out.mp4").stderr,
                             rf"\A.*hint.*--aspect {hint}\n\Z")
            self.convert("mp4", "--aspect=1:1")
        for data in recording([noise(64, 32)], (64, 32)), mng([noise(99, 16)]):
            self.give(data)
            self.convert("mp4")


class Disposal(Case):
    def test_dispose_and_its_hint(self):
        pictures = [solid((0, 0, 0, 0)) for _ in range(3)]
        for i, pixels in enumerate(pictures):
            pixels[i] = (*COLORS[i], 255)
        self.give(mng(pictures, mode=1))
        self.assertRegex(self.tool("in.mng", "out.mov").stderr,
                         r"\A.*hint.*--dispose background\n\Z")
        for extension in "mkv", "mov":
            self.assert_like(self.convert(extension, "--dispose=file")
                             .pictures(), np.cumsum(pictures, 0))
            self.assert_like(self.convert(extension, "--dispose=background")
                             .pictures(), pictures)

    def test_whole_pictures_replace_each_other(self):
        pictures = [solid((0, 0, 0, 0)) for _ in range(4)]
        for i, pixels in enumerate(pictures):
            pixels[i:i + 12] = (*COLORS[0], 200 - 50 * i)
        self.give(mng(pictures, mode=1))
        self.assert_like(self.convert("mov").pictures(), pictures)
        self.assertRegex(self.tool("--info", "in.mng").stdout,
                         "Disposal: +cleared .* whole pictures replace")
        self.assertNotIn("Disposal", self.tool(
            "--info", "--dispose=file", "in.mng").stdout)

    def test_no_hint_where_clearing_would_not_help(self):
        """Opaque RGBA, changes to an opaque picture, and a shape that hides
        the one before."""
        opaque = [solid((*color, 255)) for color in COLORS[:3]]
        shapes = [pixels.copy() for pixels in opaque]
        for i, pixels in enumerate(shapes):
            pixels[4 + i:] = 0
        for pictures in opaque, opaque[:1] + shapes[1:], shapes:
            self.give(mng(pictures, mode=1))
            self.assertEqual(self.tool("-f", "in.mng", "out.mov").stderr, "")


class Copying(Case):
    def setUp(self):
        super().setUp()
        self.pictures = [noise(40, 30, seed) for seed in range(4)]
        self.data = recording(self.pictures, (40, 30))
        self.give(self.data)
        self.streams = [data for name, data in walk_png("in.mng")
                        if name == "IDAT"]

    def outputs(self, *args):
        """The bytes and pictures of each format that copies."""
        for name in "out.mov", "out.apng", "%d.png":
            self.tool("-f", "in.mng", name, *args)
            paths = sorted(Path().glob(name.replace("%d", "*")))
            yield (b"".join(path.read_bytes() for path in paths),
                   Media(name).pictures())
            for path in paths:
                os.remove(path)

    def test_plain_frames_are_not_coded_again(self):
        for data, pictures in self.outputs():
            self.assertTrue(all(stream in data for stream in self.streams))
            self.assert_like(pictures, self.pictures)

    def test_frame_with_a_wrong_crc_is_not_copied(self):
        spoilt = self.streams[2][:-9] + bytes(9)
        self.give(self.data.replace(self.streams[2], spoilt))
        for data, pictures in self.outputs():
            self.assertNotIn(spoilt, data)
            self.assert_like(pictures[[0, 1, 3]],
                             np.array(self.pictures)[[0, 1, 3]])

    def test_frames_that_look_different_are_not_copied(self):
        grey = solid((128, 128, 128))
        clip = fields("FRAM", "BBBBBBB4i", 3, 0, 0, 0, 2, 0, 0, 0, 16, 0, 24)
        half = grey.copy()
        half[:, 16:] = 0
        # sRGB has linear 128 at 188.
        for pixels, head, expected in (
                (grey, fields("gAMA", "I", 100000), solid((188,) * 3)),
                (grey, clip, half),
                (solid((200, 0, 0, 51)), fields("BACK", "3HB", 0, 0, 65535, 1),
                 solid((40, 0, 204)))):
            self.give(mng([], size=(32, 24), head=head,
                          tail=png_chunks(pixels, opaque=pixels is grey)
                          + fields("FRAM", "B", 3)
                          + png_chunks(pixels, opaque=pixels is grey)))
            for _, pictures in self.outputs():
                self.assert_like(pictures[-2:], [expected] * 2, 2)


main()
