# SPDX-License-Identifier: LGPL-2.1-or-later
"""--extract --deltas writes what each Delta-PNG makes of its object."""

import io
import shutil
import zlib
from pathlib import Path

import numpy as np
from harness import (MNG_SIGNATURE, Case, chunk, deep_noise, fields, main,
                     noise, png_chunks, read_output, walk_png)
from PIL import Image

END = chunk("IEND")
WHOLE, ADD, SET, NO_PIXELS = 0, 1, 4, 7


def movie(*parts):
    return (MNG_SIGNATURE + fields("MHDR", "7I", 4, 3, 10, *[0] * 4)
            + b"".join(parts) + chunk("MEND"))


def define(number=1):
    return fields("DEFI", "HBB", number, 0, 1)


def idat(rows):
    return chunk("IDAT", zlib.compress(
        b"".join(b"\0" + bytes(row) for row in rows)))


def image(rows, width, kind, depth=8, head=b"", tail=b""):
    return (fields("IHDR", "II5B", width, len(rows), depth, kind, 0, 0, 0)
            + head + idat(rows) + tail + END)


def block(kind, rows, width, x=0, y=0, number=1, head=b""):
    return (fields("DHDR", "HBB4I", number, 1, kind, width, len(rows), x, y)
            + head + idat(rows) + END)


def edit(*chunks, number=1):
    return fields("DHDR", "HBB", number, 1, NO_PIXELS) + b"".join(chunks) + END


def text(keyword):
    return chunk("tEXt", keyword + b"\0x")


def samples(path):
    with Image.open(path) as picture:
        return np.array(picture).tolist()


def between(path):
    """The chunks other than IHDR and IEND, with no data for IDAT."""
    return [name if name == "IDAT" else (name, data)
            for name, data in walk_png(path)][1:-1]


class Deltas(Case):
    def extract(self, data, numbers, warning="^$"):
        self.give(data)
        shutil.rmtree("out", ignore_errors=True)
        result = self.tool("--extract", "--deltas", "in.mng", "out")
        self.assertRegex(result.stderr, warning)
        paths = sorted(Path("out").iterdir())
        self.assertEqual([int(path.stem[6:]) for path in paths], numbers)
        return paths

    def test_results_stand_between_the_stored_images(self):
        pixels = noise(4, 3, opaque=False)
        paths = self.extract(movie(
            define(), png_chunks(pixels),
            block(ADD, [[200] * 8], 2, 1, 2),
            define(2), image([[5]], 1, 0),
            block(SET, [[1, 2, 3, 4]], 1, 3, 0)), [1, 2, 3, 4])
        pixels[2, 1:3] += 200
        self.assertEqual(samples(paths[1]), pixels.tolist())
        self.assertEqual(samples(paths[2]), [[5]])
        pixels[0, 3] = 1, 2, 3, 4
        self.assertEqual(samples(paths[3]), pixels.tolist())

    def test_a_loop_is_written_once_and_played_whole(self):
        paths = self.extract(movie(
            define(), image([[10]], 1, 0), fields("LOOP", "BI", 0, 5),
            block(ADD, [[3]], 1), fields("ENDL", "B", 0),
            block(ADD, [[100]], 1),
            fields("LOOP", "BI", 0, 0x7ffffff0), block(ADD, [[1]], 1),
            fields("ENDL", "B", 0)), [1, 2, 3, 4])
        self.assertEqual([samples(path) for path in paths],
                         [[[10]], [[13]], [[125]], [[126]]])

    def test_sixteen_bits_are_kept(self):
        pixels = deep_noise(4, 3)
        paths = self.extract(movie(
            define(), png_chunks(pixels), edit(chunk("IPNG"), text(b"a"))),
            [1, 2])
        first, second = (
            read_output("ffmpeg", "-v", "error", "-i", path, "-f", "rawvideo",
                        "-pix_fmt", "rgba64be", "-") for path in paths)
        self.assertEqual(first, pixels.astype(">u2").tobytes())
        self.assertEqual(second, first)

    def test_indices_are_kept_under_a_new_palette(self):
        paths = self.extract(movie(
            define(), image([[0x1b]], 4, 3, 2, chunk("PLTE", bytes(12))
                            + chunk("bKGD", b"\2")),
            edit(chunk("PPLT", bytes([4, 1, 1, 7, 8, 9, 10])))), [1, 2])
        self.assertEqual(samples(paths[1]), [[0, 1, 2, 3]])
        self.assertEqual(between(paths[1]), [
            ("PLTE", bytes([0, 0, 0, 7, 8, 9] + [0] * 6)),
            ("tRNS", b"\xff\x0a"), ("bKGD", b"\2"), "IDAT"])

    def test_copying_rules(self):
        gamma, later = fields("gAMA", "I", 70000), fields("gAMA", "I", 50000)
        paths = self.extract(movie(
            gamma, fields("pHYs", "IIB", 1, 2, 0), define(),
            image([[1]], 1, 0, head=text(b"a") + text(b"A") + text(b"b")
                  + chunk("saFe", b"1") + chunk("riSK", b"2"),
                  tail=chunk("unSF", b"3")),
            later, fields("CLON", "HHB", 1, 2, 0),
            block(ADD, [[1]], 1, head=chunk("ORDR", b"riSK\1")
                  + chunk("DBYK", b"tEXt\0a\0c")),
            edit(chunk("DROP", b"gAMApHYssaFe"), chunk("DBYK", b"tEXt\1b"),
                 chunk("IPNG"), text(b"new")),
            edit(chunk("IPNG"), fields("pHYs", "IIB", 3, 4, 0), number=2)),
            [1, 2, 3, 4])
        a, big_a, b, new = (("tEXt", key + b"\0x")
                            for key in (b"a", b"A", b"b", b"new"))
        inherited = ("gAMA", gamma[8:12])
        self.assertEqual(between(paths[1]), [
            big_a, b, ("saFe", b"1"), inherited,
            ("pHYs", b"\0\0\0\1\0\0\0\2\0"), "IDAT", ("riSK", b"2")])
        self.assertEqual(between(paths[2]), [b, new, "IDAT"])
        self.assertEqual(between(paths[3]), [
            a, big_a, b, ("saFe", b"1"), inherited,
            ("pHYs", b"\0\0\0\3\0\0\0\4\0"), "IDAT"])

    def test_long_chunks_stay_whole(self):
        """Image data of this length is cut in two, for libmng's sake."""
        note = b"Comment\0" + b"x" * 32000
        paths = self.extract(movie(
            define(), image([[1]], 1, 0, head=chunk("tEXt", note)),
            block(ADD, [[1]], 1)), [1, 2])
        self.assertEqual(between(paths[1]), [("tEXt", note), "IDAT"])

    def test_promotion_converts_the_chunks_of_samples(self):
        for fill, value in (0, 0xaa), (1, 0x80):
            paths = self.extract(movie(
                define(), image([[0x80]], 1, 0, 2, chunk("sBIT", b"\2")
                                + fields("tRNS", "H", 2)
                                + fields("bKGD", "H", 2)),
                edit(fields("PROM", "3B", 2, 8, fill))), [1, 2])
            self.assertEqual(samples(paths[1]), [[[value] * 3]])
            color = bytes([0, value] * 3)
            self.assertEqual(between(paths[1]), [
                ("sBIT", b"\2\2\2"), ("tRNS", color), ("bKGD", color), "IDAT"])

    def test_a_jng_becomes_a_png(self):
        jpeg = io.BytesIO()
        Image.new("L", (8, 8), 90).save(jpeg, "JPEG", quality=100)
        paths = self.extract(movie(
            define(), fields("JHDR", "II8B", 8, 8, 12, 8, 8, 0, 8, 0, 0, 0),
            fields("bKGD", "H", 7), chunk("JDAT", jpeg.getvalue()),
            idat([[50] * 8] * 8), END,
            fields("DHDR", "HBB4I", 1, 0, 2, 1, 1, 7, 7), idat([[9]]), END),
            [1, 2])
        self.assertEqual([path.suffix for path in paths], [".jng", ".png"])
        self.assertEqual(samples(paths[1])[7][6:],
                         [[90, 90, 90, 50], [90, 90, 90, 59]])
        self.assertIn(("bKGD", b"\0\7" * 3), between(paths[1]))

    def test_what_is_left_out_keeps_its_number(self):
        damaged = block(ADD, [[1]], 1).replace(b"IDAT\x78", b"IDAT\x77")
        paths = self.extract(movie(
            define(), image([[10]], 1, 0), damaged,
            fields("LOOP", "BI", 0, 0), block(ADD, [[2]], 1),
            fields("ENDL", "B", 0), block(ADD, [[4]], 1)), [1, 4],
            "(?s)image 2 is left out: .* damaged.*1 image .* never played")
        self.assertEqual(samples(paths[1]), [[14]])

    def test_another_writer(self):
        frames = [noise(4, 3, seed=0)] * 3
        for n in 1, 2:
            frames[n] = frames[n - 1].copy()
            frames[n][n, n, :3] += 9
        for n, frame in enumerate(frames):
            Image.fromarray(frame[..., :3]).save(f"{n}.png")
        if not shutil.which("advmng"):
            self.skipTest("advmng is not installed")
        read_output("advmng", "-q", "-a", "10", "other.mng", "0.png", "1.png",
                    "2.png")
        data = Path("other.mng").read_bytes()
        self.assertEqual(data.count(b"DHDR"), 2)
        self.assertEqual(
            [samples(path) for path in self.extract(data, [1, 2, 3])],
            [frame[..., :3].tolist() for frame in frames])

    def test_needs_extract(self):
        self.give(movie(image([[1]], 1, 0)))
        self.refuses("--extract", "--deltas", "in.mng", "o.png", status=2)


main()
