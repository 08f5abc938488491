# SPDX-License-Identifier: LGPL-2.1-or-later
"""--extract writes files that other programs read."""

import io
import os
import shutil
import struct
import zlib
from pathlib import Path

import numpy as np
from harness import (FINDING_LEAKS, MNG_SIGNATURE, Case, Media, chunk,
                     deep_noise, fields, main, noise, png_chunks, read_output,
                     walk_png)
from PIL import Image

PIXELS = noise(5, 3, opaque=False)
PNG = png_chunks(PIXELS)
END = chunk("IEND")


def movie(*parts):
    return (MNG_SIGNATURE + fields("MHDR", "7I", 2, 2, 1, *[0] * 4)
            + b"".join(parts) + chunk("MEND"))


def image(rows, width, kind, depth=8, method=0, head=b"", name="IHDR"):
    return (fields(name, "II5B", width, len(rows), depth, kind, 0, method, 0)
            + head + chunk("IDAT", zlib.compress(
                b"".join(b"\0" + bytes(row) for row in rows))) + END)


def jpeg(mode, color):
    out = io.BytesIO()
    Image.new(mode, (8, 8), color).save(out, "JPEG", quality=100)
    return out.getvalue()


class Extract(Case):
    def extract(self, data, names, warning="^$", status=0):
        self.give(data)
        shutil.rmtree("out", ignore_errors=True)
        result = self.tool("--extract", "in.mng", "out", status=status)
        self.assertRegex(result.stderr, warning)
        self.assertEqual(sorted(os.listdir("out")),
                         [f"image-000{name}" for name in names])
        return sorted(Path("out").iterdir())

    def assert_holds(self, path, pixels):
        with Image.open(path) as picture:
            self.assert_like(picture.convert("RGBA"), pixels)

    def test_copies_each_image_once_shown_or_not(self):
        text = png_chunks(PIXELS, tail=chunk("tEXt", b"Title\0../x"))
        paths = self.extract(movie(
            fields("LOOP", "BI", 0, 9), text, fields("ENDL", "B", 0),
            fields("DEFI", "HB", 1, 1), PNG), ["1.png", "2.png"])
        for path, chunks in zip(paths, (text, PNG)):
            self.assertEqual(path.read_bytes()[8:], chunks)
            self.assert_holds(path, PIXELS)

    def test_inherits_the_palette(self):
        paths = self.extract(movie(
            chunk("PLTE", bytes(range(1, 10))), chunk("tRNS", b"\7\10\11"),
            image([[0, 1, 3]], 3, 3, head=chunk("PLTE")),
            image([[0x40]], 2, 3, 1, head=chunk("PLTE")),
            image([[0]], 1, 3, head=chunk("PLTE", b"abc"))),
            ["1.png", "2.png", "3.png"])
        first = [(1, 2, 3, 7), (4, 5, 6, 8)]
        self.assert_holds(paths[0], [[*first, (0, 0, 0, 255)]])
        self.assert_holds(paths[1], [first])
        self.assertEqual(len(dict(walk_png(paths[1]))["PLTE"]), 6)
        self.assert_holds(paths[2], [[(*b"abc", 255)]])

    def test_inherits_the_colour_space_in_force(self):
        paths = self.extract(movie(
            fields("gAMA", "I", 70000), chunk("SAVE"), chunk("SEEK"),
            chunk("sRGB", b"\1"), PNG,
            image([[0]], 1, 0, head=fields("gAMA", "I", 50000)),
            chunk("SEEK"), PNG, chunk("gAMA"), PNG),
            ["1.png", "2.png", "3.png", "4.png"])
        for path, info in zip(paths, ({"gamma": 0.45455, "srgb": 1},
                                      {"gamma": 0.5}, {"gamma": 0.7}, {})):
            with Image.open(path) as picture:
                self.assertEqual(picture.info, info)

    def test_reformats_background_and_significant_bits(self):
        size = struct.pack(">IIB", 2, 3, 0)
        paths = self.extract(movie(
            fields("bKGD", "3H", *[0x5555] * 3), chunk("sBIT", b"\5\6\5\14"),
            chunk("pHYs", size), PNG, image([[0]], 1, 0, 2),
            image([[0]], 1, 3, head=chunk("PLTE", b"abc"))),
            ["1.png", "2.png", "3.png"])
        for path, expected in zip(paths, ((b"\0U" * 3, b"\5\6\5\10"),
                                          (b"\0\1", b"\2"),
                                          (b"\1", b"\5\6\5"))):
            chunks = dict(walk_png(path))
            self.assertEqual((chunks["bKGD"], chunks["sBIT"]), expected)
            self.assertEqual(chunks["pHYs"], size)
        self.assertEqual(chunks["PLTE"], b"abcUUU")

    def test_undoes_filter_method_64(self):
        for pixels, kind in (PIXELS, 6), (deep_noise(5, 3)[..., :3], 2):
            stored = pixels.copy()
            stored[..., [0, 2]] -= stored[..., [1]]
            rows = [row.astype(f">u{row.itemsize}").tobytes()
                    for row in stored]
            path, = self.extract(movie(
                image(rows, 5, kind, 8 * pixels.itemsize, 64)), ["1.png"])
            self.assertEqual(dict(walk_png(path))["IHDR"][11], 0)
            actual = Media(path).pictures(deep=kind == 2)[0]
            self.assert_like(actual[..., :pixels.shape[2]], pixels)

    def test_jng_gets_the_alpha_fields_of_its_data(self):
        if not shutil.which("convert"):
            self.skipTest("ImageMagick is not installed")
        head = (fields("JHDR", "II8B", 8, 8, 14, 8, 8, 0, 16, 0, 0, 0)
                + chunk("JDAT", jpeg("RGB", (200, 100, 50))))
        alphas = (chunk("JdAA", jpeg("L", 90)), b"",
                  chunk("IDAT", zlib.compress((b"\0" + b"\x55" * 4) * 8)))
        paths = self.extract(movie(*(head + each + END for each in alphas)),
                             ["1.jng", "2.jng", "3.jng"])
        for path, alpha in zip(paths, (90, 255, 0x55)):
            data = read_output("convert", path, "-depth", "8", "rgba:-")
            self.assert_like(np.frombuffer(data, np.uint8),
                             (200, 100, 50, alpha) * 64, 2)

    def test_counts_what_is_no_whole_image(self):
        path, = self.extract(movie(
            fields("BASI", "IIBBBBB", 1, 1, 8, 0, 0, 0, 0), END,
            image([[9]], 1, 0, name="BASI"),
            fields("DHDR", "HBBII", 1, 1, 0, 5, 3), PNG,
            fields("DHDR", "HBB", 1, 1, 7), END), ["1.png"],
            "2 images are left out: a Delta-PNG.*\n.*1 image is .* BASI")
        self.assert_holds(path, [[(9, 9, 9, 255)]])

    def test_names_each_damaged_image(self):
        for bad in (PNG[:44] + b"xx" + PNG[46:], PNG[:-12],
                    PNG[:4] + b"i" + PNG[5:], image([[1]], 2, 0),
                    image([[0]], 1, 3, 4)):
            self.extract(movie(PNG, bad, PNG), ["1.png", "3.png"],
                         "image 2 is left out")
        self.extract(movie(PNG, PNG)[:-30], ["1.png"], "image 2 is left out")
        self.extract(movie(PNG, bytes(20), PNG), ["1.png"], "nothing from", 1)
        self.extract(movie(PNG) * 2, ["1.png"], "another file follows")
        text = chunk("tEXt", b"a\0b")[:-4] + bytes(4)
        path, = self.extract(movie(png_chunks(PIXELS, tail=text)), ["1.png"],
                             "tEXt chunk is left out")
        self.assertEqual(path.read_bytes()[8:], PNG)

    def test_pnf(self):
        header = bytes(28) + struct.pack(">I", 50000)
        path, = self.extract(
            b"\x8aPNF\r\n\x1a\n" + chunk("FHDR", header.ljust(41, b"\0")) + PNG
            + chunk("DHDR", b"\0\0") + PNG + chunk("DEND") + chunk("FEND"),
            ["1.png"], "1 image is left out")
        self.assert_holds(path, PIXELS)
        self.assertEqual(dict(walk_png(path))["gAMA"], header[-4:])

    def test_overwrites_only_with_force(self):
        self.extract(movie(PNG, PNG), ["1.png", "2.png"])
        self.give(movie(image([[9]], 1, 0)))
        self.refuses("--force", "--extract", "in.mng", "out")
        self.refuses("never overwritten", "--extract", "-f",
                     "out/image-0001.png", "out")
        with open("in.mng") as stdin:
            result = self.tool("--extract", "-f", "-", "out", stdin=stdin,
                               env=FINDING_LEAKS)
        self.assertRegex(result.stderr, "1 of its images are left from before")
        self.assert_holds("out/image-0001.png", [[(9, 9, 9, 255)]])

    def test_refusals(self):
        for args in [], ["-"], ["a", "b"], ["out", "--scale=2"]:
            self.refuses("--extract", "--extract", "in.mng", *args, status=2)
        self.refuses("in.mng", "--extract", "in.mng", "in.mng")
        for data, why in (movie(), "no whole"), (b"plain text", "not an MNG"):
            self.give(data)
            self.refuses(why, "--extract", "in.mng", "out")


main()
