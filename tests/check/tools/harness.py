# SPDX-License-Identifier: LGPL-2.1-or-later
"""Writes inputs, runs mng2video, and reads its output back with FFmpeg."""

import json
import os
import re
import subprocess
import sys
import tempfile
import unittest
import wave
import zlib
from pathlib import Path

import numpy as np
from bench.chunks import MNG_SIGNATURE, chunk, fields

TOOL = os.environ["MNG2VIDEO"]
ROOT = Path(__file__).resolve().parents[3]
TIMEOUT = 120
VIDEOS = ("mp4", "webm", "mkv", "mov")
ANIMATIONS = ("apng", "webp", "gif")
NOT_BUILT = "this build cannot (write|read) .*|.*without the encoder .*"

# Telling GLib's leaks from ours needs slow stack traces, which cost seconds
# for each run. One test goes through all of the program with them.
FINDING_LEAKS = dict(os.environ)
os.environ["ASAN_OPTIONS"] = "detect_leaks=0"

# Far from grey, so that a wrong colour matrix shows.
COLORS = ((230, 20, 20), (20, 220, 30), (30, 40, 240), (240, 220, 10))
DELAYS = (10, 50, 10, 200)


def solid(color, width=32, height=24):
    return np.full((height, width, 4), (*color, 255)[:4], np.uint8)


def noise(width, height, seed=1, opaque=True):
    pixels = np.random.default_rng(seed).integers(
        1, 256, (height, width, 4), np.uint8)
    if opaque:
        pixels[..., 3] = 255
    return pixels


def deep_noise(width, height, seed=1):
    return np.random.default_rng(seed).integers(
        1, 65536, (height, width, 4), np.uint16)


def psnr(actual, expected):
    error = np.mean((np.asarray(actual, float) - expected) ** 2)
    return 10 * np.log10(255 ** 2 / max(error, 1e-9))


def png_chunks(pixels, opaque=False, tail=b""):
    height, width, _ = pixels.shape
    samples = pixels[..., :3] if opaque else pixels
    rows = b"".join(b"\0" + row.astype(f">u{row.itemsize}").tobytes()
                    for row in samples)
    return (fields("IHDR", "IIBBBBB", width, height, 8 * pixels.itemsize,
                   2 if opaque else 6, 0, 0, 0)
            + chunk("IDAT", zlib.compress(rows, 1)) + tail + chunk("IEND"))


def walk_png(path):
    """The name and data of each chunk."""
    data, offset = Path(path).read_bytes(), 8
    while offset < len(data):
        end = offset + 8 + int.from_bytes(data[offset:offset + 4], "big")
        yield data[offset + 4:offset + 8].decode(), data[offset + 8:end]
        offset = end + 4


def mng(pictures, delays=None, rate=100, head=b"", tail=b"", size=None, mode=3,
        plain=True):
    """In mode 3, each picture replaces the one before. Unless the file is
    `plain`, a DEFI that changes nothing keeps its images from being copied."""
    body = b"".join(
        fields("FRAM", "BBBBBBI", mode, 0, 2, 0, 0, 0, delay)
        + png_chunks(pixels)
        for pixels, delay in zip(pictures, delays or [1] * len(pictures)))
    size = size or pictures[0].shape[1::-1]
    return (MNG_SIGNATURE + fields("MHDR", "7I", *size, rate, *[0] * 4) + head
            + (b"" if plain else fields("DEFI", "H", 0)) + body + tail
            + chunk("MEND"))


def recording(pictures, size, rate=60):
    """As MAME writes it; `size` is that of the screen at start-up."""
    sign = chunk("tEXt", b"Software\0MAME 0.251")
    return (MNG_SIGNATURE + fields("MHDR", "7I", *size, rate, 0, 0, 0, 0x41)
            + b"".join(png_chunks(pixels, True, b"" if i else sign)
                       for i, pixels in enumerate(pictures)) + chunk("MEND"))


def uneven(**options):
    """Four colours for 0.1, 0.5, 0.1 and 2 seconds."""
    return mng([solid(color) for color in COLORS], DELAYS, **options)


def lengthy():
    """Too long for any test to see it converted."""
    return mng([noise(64, 48, seed) for seed in (1, 2)], rate=25,
               head=fields("LOOP", "BI", 0, 150000),
               tail=fields("ENDL", "B", 0))


def write_wav(path, seconds, rate=48000):
    """A tone from 1 s on, and silence before. Returns the samples."""
    time = np.arange(round(seconds * rate)) / rate
    samples = (np.sin(time * 2765) * 12000 * (time >= 1)).astype("<i2")
    with wave.open(path, "wb") as out:
        out.setparams((1, 2, rate, 0, "NONE", ""))
        out.writeframes(samples.tobytes())
    return samples


def read_output(*command):
    result = subprocess.run(command, capture_output=True, timeout=TIMEOUT,
                            stdin=subprocess.DEVNULL)
    if result.returncode != 0 or result.stderr:
        raise AssertionError(f"{command}: {result.stderr.decode()}")
    return result.stdout


class Media:
    """A file as FFmpeg sees it."""

    def __init__(self, path):
        self.input = ["-v", "error", "-i", f"file:{path}"]
        facts = json.loads(read_output(
            "ffprobe", *self.input, "-of", "json", "-show_format",
            "-show_streams", "-show_packets"))
        streams = {each["codec_type"]: each for each in facts["streams"]}
        self.video, self.audio = streams["video"], streams.get("audio")
        self.size = self.video["width"], self.video["height"]
        self.duration = float(facts["format"].get("duration", 0))
        self.packets = [packet for packet in facts["packets"]
                        if packet["codec_type"] == "video"]
        self.times = sorted(float(packet["pts_time"])
                            for packet in self.packets)

    def pictures(self, deep=False, decoder=None):
        data = read_output(
            "ffmpeg", *(["-c:v", decoder] if decoder else []), *self.input,
            "-an", "-vsync", "passthrough", "-enc_time_base", "1/1000000",
            "-sws_flags", "neighbor+accurate_rnd+full_chroma_int",
            "-f", "rawvideo", "-pix_fmt", "rgba64le" if deep else "rgba", "-")
        return np.frombuffer(data, "<u2" if deep else np.uint8).reshape(
            -1, *self.size[::-1], 4)

    def samples(self):
        return np.frombuffer(read_output(
            "ffmpeg", *self.input, "-vn", "-ac", "1", "-ar", "48000",
            "-f", "s16le", "-"), "<i2")


class Case(unittest.TestCase):
    """Runs in an empty folder that holds in.mng, the uneven animation."""

    def setUp(self):
        folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder.name)
        self.give(uneven())

    def give(self, data):
        Path("in.mng").write_bytes(data)

    def skip_if_not_built(self, errors):
        lack = re.search(NOT_BUILT, errors)
        if lack:
            self.skipTest(lack[0])

    def tool(self, *args, status=0, **options):
        result = subprocess.run([TOOL, *args], capture_output=True, text=True,
                                errors="replace", timeout=TIMEOUT, **options)
        self.skip_if_not_built(result.stderr)
        self.assertEqual(result.returncode, status, result.stderr)
        self.assertNotRegex(result.stderr, "CRITICAL|WARNING|Sanitizer")
        return result

    def convert(self, extension, *args):
        result = self.tool("--force", "in.mng", f"out.{extension}", *args)
        self.assertEqual(result.stderr, "")
        return Media(f"out.{extension}")

    def refuses(self, pattern, *args, status=1, **options):
        """Also checks that the folder is left as it was."""
        def contents():
            return {path: path.is_file() and path.read_bytes()
                    for path in Path().rglob("*")}

        before = contents()
        result = self.tool(*args, status=status, **options)
        self.assertRegex(result.stderr, pattern)
        self.assertEqual(contents(), before)

    def assert_like(self, actual, expected, tolerance=0):
        np.testing.assert_allclose(np.asarray(actual, float), expected, rtol=0,
                                   atol=tolerance)

    def assert_shows(self, media, spans):
        """`spans` has the index in COLORS and the seconds of each in turn."""
        ends = np.cumsum([seconds for _, seconds in spans])
        self.assertAlmostEqual(media.duration, ends[-1], delta=0.002)
        for start in (0, *ends[:-1]):
            self.assertLess(min(abs(np.subtract(media.times, start))), 0.002)
        for time, pixels in zip(media.times, media.pictures(), strict=True):
            color, _ = spans[np.searchsorted(ends, time + 0.002)]
            self.assert_like(pixels, solid(COLORS[color]), 5)


def main():
    """Runs the cases of the main module, or of the classes that the command
    line names, and reports them as TAP."""
    suites = unittest.defaultTestLoader.loadTestsFromName("__main__")
    tests = [test for suite in suites for test in suite
             if type(test).__name__ in sys.argv[1:] or not sys.argv[1:]]
    failed = False
    print(f"1..{len(tests)}")
    for number, test in enumerate(tests, 1):
        result = test.run(unittest.TestResult())
        for case, trace in result.errors + result.failures:
            print(case, trace, sep="\n", file=sys.stderr)
        failed |= not result.wasSuccessful()
        print("ok" if result.wasSuccessful() else "not ok", number,
              test.id().removeprefix("__main__."),
              *(f"# SKIP {why}" for _, why in result.skipped), flush=True)
    sys.exit(failed)
