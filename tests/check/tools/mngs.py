# SPDX-License-Identifier: LGPL-2.1-or-later
"""Output as MNG and JNG: what is copied, what is coded, and video2mng."""

import os
import struct
import subprocess
from pathlib import Path

import numpy as np
from harness import (COLORS, MNG_SIGNATURE, TIMEOUT, TOOL, Case, chunk,
                     deep_noise, fields, main, mng, noise, png_chunks, psnr,
                     read_output, recording, solid, walk_png)


def find(path, name):
    return [data for kind, data in walk_png(path) if kind == name]


def read_with_magick(path, shape, depth=8):
    data = read_output("convert", path, "-coalesce", "-depth", str(depth),
                       "-endian", "LSB", "rgba:-")
    return np.frombuffer(data, f"<u{depth // 8}").reshape(-1, *shape)


def read_counts(path):
    """The frames and the seconds that MHDR states."""
    *_, rate, _, frames, ticks, _ = struct.unpack(">7I", *find(path, "MHDR"))
    return frames, ticks / rate


class Copying(Case):
    def setUp(self):
        super().setUp()
        self.pictures = [noise(32, 24, seed) for seed in range(4)]
        self.give(mng(self.pictures, [10, 50, 10, 200]))
        self.images = find("in.mng", "IDAT")

    def test_cut_copies_its_images(self):
        self.tool("--start=0.25", "--end=0.65", "in.mng", "out.mng")
        self.assertEqual(find("out.mng", "IDAT"), self.images[1:3])
        self.assertEqual(read_counts("out.mng"), (2, 0.4))
        self.assert_like(read_with_magick("out.mng", (24, 32, 4)),
                         self.pictures[1:3])

    def test_cut_carries_the_frames_that_it_builds_on(self):
        patches = [noise(8, 24, seed) for seed in range(4)]
        self.give(MNG_SIGNATURE + fields("MHDR", "7I", 32, 24, 10, *[0] * 4)
                  + b"".join(fields("DEFI", "HBBii", 0, 0, 0, 8 * i, 0)
                             + png_chunks(pixels)
                             for i, pixels in enumerate(patches))
                  + chunk("MEND"))
        for part in "--start=0.3", "--fragment=frames(3-3)":
            self.tool("-f", part, "in.mng", "-o", "out.mng")
            self.assertEqual(find("out.mng", "IDAT"), find("in.mng", "IDAT"))
            self.assertEqual(read_counts("out.mng")[0], 1)
            self.assert_like(read_with_magick("out.mng", (24, 32, 4))[-1],
                             np.hstack(patches))

    def test_join_copies_what_has_the_main_size_and_names_its_inputs(self):
        Path("small.mng").write_bytes(mng([solid(COLORS[0], 16, 12)], rate=30))
        Path("game.mng").write_bytes(recording(self.pictures[:2], (9, 9), 59))
        self.tool("--join", "-o", "out.mng", "in.mng", "small.mng", "game.mng")
        images = find("out.mng", "IDAT")
        self.assertEqual(images[:4] + images[5:],
                         self.images + find("game.mng", "IDAT"))
        self.assertEqual(list(filter(None, find("out.mng", "SEEK"))),
                         [b"in", b"small", b"game"])
        frames, seconds = read_counts("out.mng")
        self.assertEqual(frames, 7)
        self.assertAlmostEqual(seconds, 2.7 + 1 / 30 + 2 / 59, 6)

    def test_damage_is_not_copied(self):
        data = bytearray(Path("in.mng").read_bytes())
        data[data.index(self.images[1]) + 20] ^= 1
        self.give(data)
        self.assertIn("CRC", self.tool("in.mng", "out.mng").stderr)
        self.assertEqual(find("out.mng", "IDAT")[0], self.images[0])
        self.assertEqual(self.tool("out.mng", "out.apng").stderr, "")
        self.assert_like(read_with_magick("out.mng", (24, 32, 4))[-2:],
                         self.pictures[2:])

    def test_profile_or_effort_codes_anew(self):
        for option in "--profile=lc", "--effort=9":
            self.tool("-f", option, "in.mng", "-o", "out.mng")
            self.assertFalse(set(find("out.mng", "IDAT")) & set(self.images))
            self.assert_like(read_with_magick("out.mng", (24, 32, 4)),
                             self.pictures)


class Coding(Case):
    def test_sixteen_bits_texts_and_chapters_stay(self):
        pictures = [deep_noise(5, 3, seed) for seed in (1, 2)]
        # ImageMagick would lay a translucent frame over the one before.
        pictures[1][..., 3] = 65535
        self.give(mng(
            pictures[:1], head=chunk("tEXt", b"Source\0Drawn") + chunk("SAVE"),
            tail=chunk("SEEK", b"boss") + fields("FRAM", "B", 3)
            + png_chunks(pictures[1])))
        self.tool("--profile=lc", "in.mng", "out.mng")
        self.assert_like(read_with_magick("out.mng", (3, 5, 4), 16), pictures)
        self.assertIn(b"Source\0Drawn", find("out.mng", "tEXt"))
        self.assertIn(b"boss", find("out.mng", "SEEK"))

    def test_stored_samples_keep_their_gamma(self):
        gamma = fields("gAMA", "I", 100000)
        self.give(mng([solid((128, 128, 128))], rate=0, head=gamma))
        for name in "out.mng", "out.jng":
            self.tool("--no-color-management", "--effort=1", "in.mng", name)
            self.assertEqual(find(name, "gAMA"), [gamma[8:12]])

    def test_jng_has_exact_alpha_and_the_texts(self):
        pixels = solid(COLORS[0])
        pixels[..., 3] = noise(32, 24, opaque=False)[..., 3]
        self.give(mng([pixels], rate=0, head=chunk("tEXt", b"Title\0Dot")))
        self.tool("in.mng", "out.jng")
        result = read_with_magick("out.jng", pixels.shape)[0]
        self.assert_like(result[..., 3], pixels[..., 3])
        self.assertGreater(psnr(result, pixels), 40)
        self.assertEqual(find("out.jng", "tEXt"), [b"Title\0Dot"])


class Names(Case):
    def test_video2mng_writes_mng_by_default(self):
        os.symlink(TOOL, "video2mng")
        os.rename("in.mng", "film")
        subprocess.run(["./video2mng", "-q", "film"], check=True,
                       timeout=TIMEOUT)
        self.assertEqual(read_counts("film.mng"), (4, 2.7))

    def test_mng_that_exists_may_be_a_second_input(self):
        self.tool("in.mng", "out.mng")
        self.refuses("needs --output", "-f", "in.mng", "out.mng", status=2)
        self.refuses("never overwritten", "-f", "--format=mng", "in.mng")


main()
