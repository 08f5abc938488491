# SPDX-License-Identifier: LGPL-2.1-or-later
"""What mng2video's lossless formats keep, and whether others can read them."""

import json
import re
import subprocess
import zlib
from pathlib import Path

import numpy as np
from harness import (MNG_SIGNATURE, Case, chunk, fields, main, mng, noise,
                     read_output, recording, solid, uneven, walk_png)
from PIL import Image

TEXTS = (("Title", "T"), ("Author", "Zoë"), ("Copyright", "C"),
         ("Description", "a=b"), ("Software", "S"), ("Source", "Src"),
         ("Disclaimer", "Dis"), ("Creation Time", "2001-02-03T04:05:06Z"),
         ("Comment", "One"), ("Comment", "Two"), ("Duration", "long"),
         ("Stereo mode", "none"))


class Texts(Case):
    def setUp(self):
        super().setUp()
        self.give(uneven(
            head=b"".join(chunk("tEXt", f"{key}\0{text}".encode("latin-1"))
                          for key, text in TEXTS),
            tail=chunk("tEXt", b"Source\0Src")
            + chunk("zTXt", b"Warning\0\0" + zlib.compress(b"Late"))
            + chunk("iTXt", " Ort  hier\0\0\0\0\0東京".encode())))

    def test_in_matroska(self):
        tags = json.loads(read_output(
            "ffprobe", *self.convert("mkv").input, "-of", "json",
            "-show_format"))["format"]["tags"]
        del tags["ENCODER"]
        self.assertEqual({key.upper(): text for key, text in tags.items()}, {
            "TITLE": "T", "ARTIST": "Zoë", "COPYRIGHT": "C",
            "DESCRIPTION": "a=b", "SOFTWARE": "S", "SOURCE": "Src",
            "DISCLAIMER": "Dis", "DATE": "2001-02-03T04:05:06Z",
            "COMMENT": "One\nTwo", "MNG_DURATION": "long", "WARNING": "Late",
            "MNG_STEREO_MODE": "none", "_ORT__HIER": "東京"})

    def test_in_apng_and_each_png(self):
        self.tool("in.mng", "out.apng")
        self.tool("in.mng", "%d.png")
        for name in "out.apng", "1.png", "4.png":
            self.assertEqual(
                [tuple(data.decode("latin-1").split("\0"))
                 for kind, data in walk_png(name) if kind == "tEXt"],
                [*TEXTS, ("Warning", "Late")])
            with Image.open(name) as image:
                self.assertEqual(image.info["Ort hier"], "東京")


class Resampling(Case):
    def errors(self, name, *args):
        return self.tool("-f", "in.mng", name, *args).stderr

    def test_frame_of_another_size_gets_one_warning(self):
        self.give(recording([noise(20, 16), noise(22, 16),
                             *[noise(32, 24)] * 3], (20, 16), rate=20))
        for name in "out.mkv", "out.mov", "out.apng", "out.webp":
            self.assertRegex(self.errors(name),
                             r"\A.*warning.*20x16.*resampled to 32x24\n\Z")
        for args in (["out.mp4"], ["out.png"], ["out.mkv", "--size=64x"],
                     ["out.webp", "--quality=80"]):
            self.assertEqual(self.errors(*args), "")

    def test_so_does_a_stretch_that_was_not_asked_for(self):
        self.give(uneven(head=fields("pHYg", "IIB", 2, 3, 0)))
        self.assertRegex(self.errors("out.apng"), "resampled to 48x24")
        self.assertEqual(self.errors("out.apng", "--aspect=2:1"), "")
        self.assertEqual(self.errors("out.mkv", "--scale=2"), "")


class Ffv1(Case):
    def test_has_only_key_frames(self):
        self.give(mng([noise(40, 40, seed) for seed in range(5)], rate=10))
        self.assertEqual(read_output(
            "ffprobe", *self.convert("mkv").input, "-of", "csv=p=0",
            "-show_entries", "frame=key_frame").split(), [b"1"] * 5)

    def test_slices_follow_the_picture(self):
        self.give(mng([solid((9, 99, 199), 64, 36)], [10]))
        for scale, expected in (1, "2x2"), (30, "4x4"), (60, "8x8"):
            self.tool("-f", "in.mng", "out.mkv", f"--scale={scale}")
            log = subprocess.run(
                ["ffprobe", "-v", "debug", "-debug", "pict", "out.mkv"],
                capture_output=True, text=True).stderr
            self.assertEqual(re.search(r"slices:(\d+x\d+)", log)[1], expected)


class Readers(Case):
    def test_understated_zlib_window_is_mended(self):
        pixels = np.tile(noise(200, 4)[..., :3], (10, 1, 1))
        stream = b"\x08\x99" + zlib.compress(
            b"".join(b"\0" + row.tobytes() for row in pixels))[2:]
        image = (fields("IHDR", "IIBBBBB", 200, 40, 8, 2, 0, 0, 0)
                 + chunk("IDAT", stream[:1]) + chunk("IDAT", stream[1:])
                 + chunk("IEND"))
        self.give(MNG_SIGNATURE + fields("MHDR", "7I", 200, 40, 10, *[0] * 4)
                  + image * 2 + chunk("MEND"))
        self.tool("in.mng", "%d.png")
        self.tool("in.mng", "out.apng")
        self.tool("--extract", "in.mng", ".")
        for name in "2.png", "out.apng", "image-0001.png":
            self.assertIn(stream[2:], Path(name).read_bytes())
            self.assertEqual(
                read_output("convert", f"png:{name}", "-depth", "8", "rgb:-"),
                pixels.tobytes())

    def test_gif_of_256_colours_is_cleared_in_pillow(self):
        empty = solid((0, 0, 0, 0), 32, 32)
        empty[0, 0] = 255
        block = empty.copy()
        block[8:24, 8:24] = [[(16 * x, 16 * y, 99, 255) for x in range(16)]
                             for y in range(16)]
        block[8, 9, 0] = 1
        self.give(mng([empty, block, empty], rate=2))
        self.tool("in.mng", "out.gif")
        with Image.open("out.gif") as image:
            for number, expected in enumerate((empty, block, empty)):
                image.seek(number)
                self.assert_like(image.convert("RGBA"), expected, 1)


main()
