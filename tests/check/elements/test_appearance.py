# SPDX-License-Identifier: LGPL-2.1-or-later
"""The backdrop from bKGD, the aspect from pHYs, and PNF in discoverer."""

import io
import re
import zlib

import gi
from bench.chunks import MNG_SIGNATURE, chunk, fields
from PIL import Image
from workspace import Workspace, main

gi.require_version("Gst", "1.0")
from gi.repository import Gst  # noqa: E402

Gst.init([])

PATIENCE = 60 * Gst.SECOND
RED, BLUE, BLACK = (255, 0, 0, 255), (0, 0, 255, 255), (0, 0, 0, 255)
SAVE, SEEK = chunk("SAVE"), chunk("SEEK")
CLEARING = fields("FRAM", "B", 3)


def png(extra=b""):
    """One transparent pixel."""
    return (fields("IHDR", "II5B", 1, 1, 8, 6, 0, 0, 0) + extra
            + chunk("IDAT", zlib.compress(bytes(5))) + chunk("IEND"))


def jng(extra, mode="RGB"):
    """One transparent pixel."""
    jpeg = io.BytesIO()
    Image.new(mode, (1, 1)).save(jpeg, "JPEG")
    kind = 14 if mode == "RGB" else 12
    return (b"\x8bJNG\r\n\x1a\n"
            + fields("JHDR", "II8B", 1, 1, kind, 8, 8, 0, 8, 0, 0, 0) + extra
            + chunk("IDAT", zlib.compress(bytes(2)))
            + chunk("JDAT", jpeg.getvalue()) + chunk("IEND"))


def mng(*parts, profile=0):
    return (MNG_SIGNATURE + fields("MHDR", "7I", 1, 1, 1, 0, 0, 0, profile)
            + b"".join(parts) + chunk("MEND"))


def backdrop(color, name="bKGD"):
    return fields(name, "3H", *(257 * value for value in color[:3]))


def density(x, y):
    return fields("pHYs", "IIB", x, y, 0)


class Appearance(Workspace):
    def start(self, data, background="file"):
        path = self.folder / "input"
        path.write_bytes(data)
        pipeline = Gst.parse_launch(
            f"filesrc name=in ! mngdemux ! mngdec background={background} "
            "! video/x-raw,format=RGBA ! appsink name=out sync=false")
        pipeline.get_by_name("in").set_property("location", str(path))
        self.addCleanup(pipeline.set_state, Gst.State.NULL)
        pipeline.set_state(Gst.State.PLAYING)
        return pipeline

    def drain(self, pipeline):
        sink = pipeline.get_by_name("out")
        return list(iter(lambda: sink.emit("try-pull-sample", PATIENCE), None))

    def colors(self, pipeline):
        return [tuple(sample.get_buffer().extract_dup(0, 4))
                for sample in self.drain(pipeline)]

    def aspects(self, data):
        return [tuple(sample.get_caps().get_structure(0).get_fraction(
            "pixel-aspect-ratio")[1:])
            for sample in self.drain(self.start(data))]

    def test_backdrop_of_a_jng(self):
        for data, color in (
                (jng(fields("bKGD", "3H", 10, 20, 30)), (10, 20, 30, 255)),
                (jng(fields("bKGD", "H", 77), "L"), (77, 77, 77, 255)),
                (jng(fields("bKGD", "3H", 256, 20, 30)), BLACK),
                (jng(backdrop(BLACK)[:-1] + b"?"), BLACK)):
            self.assertEqual(self.colors(self.start(data)), [color])

    def test_backdrop_is_in_the_colour_space_of_its_image(self):
        linear, gray = fields("gAMA", "I", 100000), fields("bKGD", "H", 64)
        for data in (jng(linear + gray, "L"), jng(gray + linear, "L"),
                     mng(linear, backdrop((64, 64, 64)), png())):
            color, = self.colors(self.start(data))
            self.assertAlmostEqual(color[0], 255 * (64 / 255) ** (1 / 2.2),
                                   delta=1)

    def test_backdrop_is_only_advice(self):
        for data in (mng(backdrop(RED), png()),
                     jng(fields("bKGD", "3H", 255, 0, 0))):
            self.assertEqual(self.colors(self.start(data, "color")), [BLACK])
            color, = self.colors(self.start(data, "transparent"))
            self.assertEqual(color[3], 0)

    def test_back_comes_before_the_backdrop(self):
        back = backdrop(BLUE, "BACK")
        for head in (back + backdrop(RED), backdrop(RED) + back,
                     back + chunk("bKGD")):
            self.assertEqual(self.colors(self.start(mng(head, png()))), [BLUE])

    def test_backdrop_after_seeks(self):
        """Frames that are cleared are sync points, to which the state is
        sent. The long run of others is reached from snapshots."""
        pipeline = self.start(mng(
            backdrop(RED), CLEARING, SAVE, SEEK, png() * 2,
            backdrop(BLUE), png() * 2, chunk("bKGD"), png() * 2,
            SEEK, png(), backdrop(BLUE), fields("FRAM", "B", 3), png(),
            fields("FRAM", "B", 1), png() * 200, CLEARING, png()))
        expected = [RED] * 2 + [BLUE] * 2 + [BLACK] * 2 + [RED] + [BLUE] * 202
        self.assertEqual(self.colors(pipeline), expected)
        for frame in 200, 190, 7, 6, 5, 3, 1:
            self.assertTrue(pipeline.seek_simple(
                Gst.Format.TIME, Gst.SeekFlags.FLUSH | Gst.SeekFlags.ACCURATE,
                frame * Gst.SECOND))
            self.assertEqual(self.colors(pipeline), expected[frame:])

    def test_aspect_of_a_jng(self):
        """A pixel is as much wider as there are fewer of them to a unit."""
        self.assertEqual(self.aspects(jng(density(100, 200))), [(2, 1)])
        self.assertEqual(self.aspects(jng(density(0, 200))), [(1, 1)])

    def test_aspect_of_a_draft(self):
        """The top level's is the default for an image's own (0.91 4.5.4)."""
        body = (density(4, 3) + png() + png(density(1, 5)) + chunk("pHYs")
                + png())
        draft = [(3, 4), (5, 1), (1, 1)]
        self.assertEqual(
            self.aspects(mng(chunk("nEED", b"draft 56"), body)), draft)
        # Only 0.91's profile has stored objects in bit 1.
        self.assertEqual(self.aspects(
            mng(body, fields("DISC", "H", 1), profile=0b10011)), draft)
        self.assertEqual(self.aspects(mng(body)), [(1, 1)] * 3)

    def test_discoverer_finds_one_stream_in_a_pnf(self):
        if b"x-pnf" not in self.call("gst-inspect-1.0", "mngdemux"):
            self.skipTest("built without PNF")
        (self.folder / "a.pnf").write_bytes(
            b"\x8aPNF\r\n\x1a\n"
            + fields("FHDR", "8I9x", 3, 2, 2, 99, 10, 1, 2, 0) + png() * 2
            + chunk("FEND"))
        text = self.call("gst-discoverer-1.0", "a.pnf").decode()
        self.assertEqual(re.findall(r"(?:Width|Height): (\d+)", text),
                         ["3", "2"])
        self.launch("filesrc location=a.pnf ! typefind ! video/x-pnf "
                    "! mngdemux ! video/x-mng ! mngdec "
                    "! fakesink")


main()
