# SPDX-License-Identifier: LGPL-2.1-or-later
"""Each kind of file, from each source, through each chain that people type.

FFmpeg judges the length, the number of frames and the first picture. To keep
it cheap, one process runs all the chains, and one reads all their outputs.
"""

import itertools
import re
import subprocess
from typing import NamedTuple

from workspace import Workspace, has_element, main

SOURCES = {
    "elements": "filesrc location={name} ! mngdemux ! mngdec",
    "decodebin": "filesrc location={name} ! decodebin",
    "decodebin3": "filesrc location={name} ! decodebin3",
    "uridecodebin": "uridecodebin uri={uri}",
    "pushed": "pushfilesrc real-filesrc::location={name} ! decodebin",
}

# By the name of the output: the chain, and whether frames are repeated.
CHAINS = {
    "x264.mp4": ("x264enc threads=1 ! mp4mux", True),
    "videorate.mp4": ("videorate ! x264enc threads=1 ! mp4mux", True),
    "theora.ogv": ("theoraenc ! oggmux", True),
    "jpeg.avi": ("jpegenc ! avimux", True),
    "raw.y4m": ("y4menc", True),
    "vp8.webm": ("vp8enc ! webmmux", False),
    "ffv1.mkv": ("avenc_ffv1 ! matroskamux", False),
    "encodebin.ogv": (
        "encodebin profile=application/ogg:video/x-theora", True),
    "encodebin.webm": ("encodebin profile=video/webm:video/x-vp8", True),
}


def film_pixel(x, y):
    """Frame 0 of film.c."""
    return 0, 0, (x * 7 + y * 13) % 256


def square_pixel(x, y):
    """On the file's background, and not on the green of its clear pixels."""
    return (255, 0, 0) if 16 <= x < 48 and 12 <= y < 36 else (0, 0, 255)


class Kind(NamedTuple):
    name: str
    seconds: float
    n_frames: int
    n_repeated: int
    pixel: object
    width: int = 64
    height: int = 48


class Matrix(Workspace):
    def test_even(self):
        self.check(Kind("even.mng", 0.6, 6, 6, film_pixel))

    def test_uneven(self):
        self.check(Kind("uneven.mng", 2.7, 4, 27, film_pixel))

    def test_alpha(self):
        self.check(Kind("alpha.mng", 0.6, 3, 6, square_pixel))

    def test_still(self):
        self.check(Kind("still.mng", 0.04, 1, 1, square_pixel))

    def test_odd_size(self):
        self.check(Kind("odd.mng", 2.7, 4, 27, film_pixel, 65, 49))

    def check(self, kind):
        chains = dict(CHAINS)
        if not has_element("theoraenc"):
            del chains["theora.ogv"], chains["encodebin.ogv"]
            with self.subTest(chain="Theora"):
                self.skipTest("theoraenc is not installed")
        # In 1.22 it writes the padding of rows into its file, from any source.
        if kind.width % 4:
            del chains["raw.y4m"]
        uri = (self.folder / kind.name).as_uri()
        for source, start in SOURCES.items():
            report = self.launch(" ".join(
                f"{start.format(name=kind.name, uri=uri)} ! videoconvert "
                f"! {chain} ! filesink location={source}-{output}"
                for output, (chain, _) in chains.items()))
            self.assertNotIn("WARNING", report)

        names = [f"{source}-{output}"
                 for source, output in itertools.product(SOURCES, chains)]
        for name, seconds in zip(names, self.decode(names), strict=True):
            with self.subTest(name):
                self.assertAlmostEqual(seconds, kind.seconds, delta=0.005)
                self.check_frames(kind, name)

    def decode(self, names):
        """Writes NAME.rgb for each, and gives their lengths."""
        command = ["ffmpeg", "-nostdin", "-xerror", "-filter_threads", "1"]
        for name in names:
            command += ["-threads", "1", "-i", name]
        for n, name in enumerate(names):
            command += ["-map", str(n), "-fps_mode", "passthrough",
                        "-pix_fmt", "rgb24", "-f", "rawvideo", f"{name}.rgb"]
        done = subprocess.run(command, cwd=self.folder, timeout=120,
                              capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, done.stderr[-2000:])
        return [float(seconds) for seconds in
                re.findall(r"Duration: 00:00:([\d.]+),", done.stderr)]

    def check_frames(self, kind, name):
        pixels = (self.folder / f"{name}.rgb").read_bytes()
        count = len(pixels) / (kind.width * kind.height * 3)
        repeats = CHAINS[name.split("-")[1]][1]
        if name.endswith(".ogv"):
            # Theora stores most repeats as empty packets, which FFmpeg skips.
            self.assertIn(count, range(kind.n_frames, kind.n_repeated + 1))
        else:
            self.assertEqual(
                count, kind.n_repeated if repeats else kind.n_frames)
        expected = [sample for y in range(kind.height)
                    for x in range(kind.width) for sample in kind.pixel(x, y)]
        error = sum(abs(a - b) for a, b in zip(pixels, expected))
        # The next frame of a film is off by 12, and a hidden green by 127.
        self.assertLess(error / len(expected), 9)


if __name__ == "__main__":
    main()
