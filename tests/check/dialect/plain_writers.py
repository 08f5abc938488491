# SPDX-License-Identifier: LGPL-2.1-or-later
"""Files from real writers play through the plugin as the pictures put in."""

import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

import gi
import numpy as np
from PIL import Image

gi.require_version("Gst", "1.0")
from gi.repository import Gst  # noqa: E402

WIDTH, HEIGHT, COUNT = 45, 31, 4
PATIENCE_S = 120

REFUSED_BY_LIBMNG = (
    "imagemagick/input_gray.jng", "imagemagick/input_gray_prog.jng",
    "imagemagick/input_gray_prog_jdaa.jng", "imagemagick/input_prog.jng",
    "imagemagick/input_prog_jdaa.jng", "imagemagick/input_rose.jng",
    "pngsuite/ps1n0g08.png", "pngsuite/ps1n2c16.png",
    "pngsuite/ps2n0g08.png", "pngsuite/ps2n2c16.png")


def gradients():
    """Smooth enough for JPEG."""
    y, x = np.mgrid[:HEIGHT, :WIDTH]
    return [np.dstack([x * 3 + n * 30, y * 4 + 100 - n * 30, x + y + n * 50,
                       np.full_like(x, 255)]).astype(np.uint8)
            for n in range(COUNT)]


def scenery(colors=None, scrolling=False):
    """Noise with a moving square; the last picture repeats the one before."""
    random = np.random.default_rng(1)
    size = (HEIGHT + 2 * COUNT, WIDTH + 3 * COUNT)
    palette = random.integers(0, 256, (colors or 9999, 4), np.uint8)
    palette[:, 3] = 255
    world = palette[random.integers(0, len(palette), size)]
    pictures = []
    for n in range(COUNT):
        top, left = (2 * n, 3 * n) if scrolling else (0, 0)
        picture = world[top:top + HEIGHT, left:left + WIDTH].copy()
        picture[5:10, 7 * n:7 * n + 5] = (255, 60 * n, 0, 255)
        pictures.append(picture)
    return pictures + pictures[-1:]


def sprites():
    """Squares on nothing, which would pile up without disposal."""
    pictures = [np.zeros((HEIGHT, WIDTH, 4), np.uint8) for _ in range(COUNT)]
    for n, picture in enumerate(pictures):
        picture[4:14, 9 * n:9 * n + 8] = (200, 60 * n, 30, 255 - 40 * n)
    return pictures


class Playback(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)
        self.output = self.folder / "out.mng"

    def call(self, *command):
        if not shutil.which(command[0]):
            self.skipTest(f"{command[0]} is not installed")
        return subprocess.run(command, check=True, stdout=subprocess.PIPE,
                              timeout=PATIENCE_S).stdout

    def save(self, pictures):
        paths = [self.folder / f"{n}.png" for n in range(len(pictures))]
        for path, picture in zip(paths, pictures):
            opaque = picture[..., 3].min() == 255
            Image.fromarray(picture[..., :3] if opaque else picture).save(path)
        return paths

    def play(self, path):
        """The pictures, and the start and duration of each in nanoseconds."""
        pipeline = Gst.parse_launch(
            "filesrc name=source ! mngdemux ! mngdec color-management=false "
            "! video/x-raw,format=RGBA ! appsink name=sink sync=false "
            "wait-on-eos=false emit-signals=true")
        self.addCleanup(pipeline.set_state, Gst.State.NULL)
        pipeline.get_by_name("source").props.location = str(path)
        pictures, times = [], []

        def take(sink):
            sample = sink.emit("pull-sample")
            buffer, caps = sample.get_buffer(), sample.get_caps()
            size = caps.get_structure(0)
            pictures.append(np.frombuffer(
                buffer.extract_dup(0, buffer.get_size()), np.uint8).reshape(
                    size.get_value("height"), size.get_value("width"), 4))
            times.append((buffer.pts, buffer.duration))
            return Gst.FlowReturn.OK

        pipeline.get_by_name("sink").connect("new-sample", take)
        pipeline.set_state(Gst.State.PLAYING)
        message = pipeline.get_bus().timed_pop_filtered(
            PATIENCE_S * Gst.SECOND, Gst.MessageType.EOS
            | Gst.MessageType.ERROR | Gst.MessageType.WARNING)
        self.assertIsNotNone(message)
        if message.type != Gst.MessageType.EOS:
            self.fail(message.get_structure().to_string())
        return pictures, times

    def assert_pictures(self, found, wanted, tolerance):
        self.assertEqual(len(found), len(wanted))
        for n, (a, b) in enumerate(zip(found, wanted)):
            self.assertEqual(a.shape, b.shape)
            off = np.abs(a.astype(int) - b)
            off[b[..., 3] == 0, :3] = 0
            self.assertLessEqual(off.max(), tolerance, f"picture {n}")

    def assert_plays(self, wanted, centiseconds, holds=(), tolerance=0):
        """`holds` are bytes that show that the writer used the feature."""
        for sign in holds:
            self.assertIn(sign, self.output.read_bytes())
        pictures, times = self.play(self.output)
        self.assert_pictures(pictures, wanted, tolerance)
        delays = [delay * Gst.SECOND // 100 for delay in centiseconds]
        self.assertEqual(times, [(sum(delays[:n]), delay)
                                 for n, delay in enumerate(delays)])


class ImageMagick(Playback):
    CONVERT = ("convert",)

    def check(self, pictures, *options, delays=(20,) * COUNT, **expected):
        inputs = [word for path, delay in zip(self.save(pictures), delays)
                  for word in ("-delay", str(delay), path)]
        self.call(*self.CONVERT, *options, *inputs, self.output)
        self.assert_plays(pictures, delays, **expected)

    def test_plain(self):
        self.check(gradients())

    def test_few_colors(self):
        self.check(scenery(colors=5)[:COUNT], holds=[b"PLTE"])

    def test_mixed_delays(self):
        self.check(gradients(), delays=(10, 50, 7, 200), holds=[b"FRAM"])

    def test_filter_method_64(self):
        self.check(gradients(), "-quality", "97", holds=[b"\x08\x02\x00\x40"])

    def test_jpeg(self):
        self.check(gradients(), "-compress", "JPEG", "-quality", "95",
                   holds=[b"JDAT"], tolerance=8)

    def test_dispose_background(self):
        self.check(sprites(), "-dispose", "Background", holds=[b"FRAM"])

    def test_no_delay(self):
        self.call(*self.CONVERT, *self.save(gradients()), self.output)
        self.assert_plays(gradients(), [10] * COUNT)


class GraphicsMagick(ImageMagick):
    CONVERT = ("gm", "convert")


class Advmng(Playback):
    def check(self, pictures, *options, holds):
        self.call("advmng", "--quiet", *options, "--add", "25", self.output,
                  *self.save(pictures))
        self.assert_plays(pictures, [4] * len(pictures), holds)

    def test_plain(self):
        self.check(scenery(), holds=[b"DHDR"])

    def test_whole_replacements(self):
        self.check(scenery(scrolling=True), holds=[b"DHDR"])

    def test_scrolling(self):
        self.check(scenery(scrolling=True), "-s", "4x4", holds=[b"MOVE"])

    def test_palette(self):
        self.check(scenery(colors=40), "-r", holds=[b"PLTE", b"DHDR"])

    def test_scrolling_palette(self):
        self.check(scenery(colors=40, scrolling=True), "-r", "-s", "4x4",
                   holds=[b"PLTE", b"MOVE"])

    def test_low_complexity(self):
        self.check(scenery(), "--lc", holds=[b"\x08\x03\x00\x00\x00"])

    def test_low_complexity_palette(self):
        self.check(scenery(colors=40), "--lc", "-r", holds=[b"PLTE"])

    def test_very_low_complexity(self):
        self.check(scenery(), "--vlc", holds=[b"IHDR"])


@unittest.skipUnless(os.environ.get("MNG_CORPUS"), "MNG_CORPUS is not set")
class Corpus(Playback):
    def test_files_that_libmng_refuses(self):
        for name in REFUSED_BY_LIBMNG:
            with self.subTest(name):
                path = Path(os.environ["MNG_CORPUS"], name)
                pictures, _ = self.play(path)
                raw = self.call("convert", path, "-set", "colorspace", "sRGB",
                                "-depth", "8", "rgba:-")
                wanted = np.frombuffer(raw, np.uint8)
                self.assert_pictures(
                    pictures, [wanted.reshape(pictures[0].shape)], 1)


if __name__ == "__main__":
    Gst.init([])
    unittest.main(verbosity=2)
