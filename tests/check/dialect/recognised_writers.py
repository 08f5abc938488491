# SPDX-License-Identifier: LGPL-2.1-or-later
"""Runs the writers whose files mean something else than they say."""

import io
import os
import shutil
import struct
import subprocess
import unittest

import numpy as np
from PIL import Image

from plain_writers import (
    COUNT, HEIGHT, PATIENCE_S, WIDTH, Gst, Playback, sprites)

SYNFIG_SCENE = """<?xml version="1.0"?>
<canvas version="1.2" width="96" height="64" view-box="-3 2 3 -2" fps="4"
        begin-time="0" end-time="1s">
 <layer type="circle">
  <param name="radius"><real value="0.6"/></param>
  <param name="color"><color><r>1</r><g>0</g><b>0</b><a>1</a></color></param>
  <param name="origin"><animated type="vector">
   <waypoint time="0"><vector><x>-2</x><y>0</y></vector></waypoint>
   <waypoint time="1s"><vector><x>2</x><y>0</y></vector></waypoint>
  </animated></param>
 </layer>
</canvas>
"""

# Makes a layer of each file, moved by 9 pixels from the one before.
GIMP_SCRIPT = """
(let ((image (car (gimp-image-new {width} {height} RGB))) (x 0) (layer 0))
  (for-each (lambda (path)
      (set! layer (car (gimp-file-load-layer RUN-NONINTERACTIVE image path)))
      (gimp-image-insert-layer image layer 0 0)
      (gimp-layer-set-offsets layer x 4)
      (set! x (+ x 9)))
    '({paths}))
  (file-mng-save RUN-NONINTERACTIVE image layer "{output}" "{output}"
    0 9 0.75 0 0 100 0 {replace} 0 0 0 0))
"""


def read_stored_pngs(path):
    """Gives each embedded image as Pillow reads it."""
    data, at, start = path.read_bytes(), 8, 0
    while at < len(data):
        length, kind = struct.unpack_from(">I4s", data, at)
        start = at if kind == b"IHDR" else start
        at += length + 12
        if kind == b"IEND":
            png = io.BytesIO(b"\x89PNG\r\n\x1a\n" + data[start:at])
            yield np.asarray(Image.open(png).convert("RGBA"))


def read_pngs(folder, pattern):
    return [np.asarray(Image.open(path).convert("RGBA"))
            for path in sorted(folder.glob(pattern))]


class Writer(Playback):
    def run_writer(self, name, *arguments, **environment):
        """Runs it in the folder, which is also its home."""
        search = os.environ["PATH"] + os.pathsep + "/usr/games"
        program = shutil.which(name, path=search)
        if not program:
            self.skipTest(f"{name} is not installed")
        subprocess.run(
            [program, *arguments], cwd=self.folder, check=True,
            stdin=subprocess.DEVNULL, timeout=PATIENCE_S,
            env={**os.environ, "HOME": str(self.folder), **environment})


class Advmng(Writer):
    def test_translucent_frames_replace(self):
        for options in [], ["--lc"], ["--vlc"], ["-s", "4x4"]:
            with self.subTest(options):
                self.run_writer("advmng", "-q", *options, "--add", "25",
                                self.output, *self.save(sprites()))
                self.assert_plays(sprites(), [4] * COUNT)
                self.output.unlink()

    def test_equals_what_it_extracts(self):
        self.run_writer("advmng", "-q", "--add", "25", self.output,
                        *self.save(sprites()))
        self.run_writer("advmng", "-q", "-x", self.output.name)
        self.assert_plays(read_pngs(self.folder, "out-*.png"), [4] * COUNT)


class Synfig(Writer):
    def test_equals_its_png_sequence(self):
        (self.folder / "ball.sif").write_text(SYNFIG_SCENE)
        for target, name in ("mng", self.output), ("png", "ball.png"):
            self.run_writer("synfig", "-q", "-t", target, "-o", name,
                            "ball.sif")
        wanted = read_pngs(self.folder, "ball.*.png")
        self.assertEqual(len(wanted), 5)
        self.assert_pictures(self.play(self.output)[0], wanted, 1)


class Gimp(Writer):
    def write(self, replace):
        layers = [picture[4:14, 9 * n:9 * n + 8]
                  for n, picture in enumerate(sprites())]
        script = GIMP_SCRIPT.format(
            width=WIDTH, height=HEIGHT, output=self.output.name,
            replace=int(replace),
            paths=" ".join(f'"{path.name}"' for path in self.save(layers)))
        self.run_writer("gimp", "-i", "-d", "-f", "-b", script,
                        "-b", "(gimp-quit 0)")

    def test_replace(self):
        self.write(replace=True)
        self.assert_plays(sprites(), [10] * COUNT)

    def test_combine(self):
        self.write(replace=False)
        self.assert_plays(list(np.cumsum(sprites(), 0, np.uint8)),
                          [10] * COUNT)


class Mame(Writer):
    def record(self, system):
        self.run_writer(
            "mame", system, "-video", "none", "-sound", "none", "-nothrottle",
            "-skip_gameinfo", "-snapshot_directory", ".", "-seconds_to_run",
            "1", "-mngwrite", self.output.name,
            SDL_VIDEODRIVER="dummy", SDL_AUDIODRIVER="dummy")
        return list(read_stored_pngs(self.output))

    def test_frames_are_the_stored_images(self):
        for system in "pong", "breakout", "rebound":
            with self.subTest(system):
                stored = self.record(system)
                self.assertGreater(len(stored), 50)
                self.assert_pictures(self.play(self.output)[0], stored, 0)

    def test_size_changes_at_the_second_image(self):
        stored = self.record("pongd")
        self.assertNotEqual(stored[0].shape, stored[1].shape)
        frames = self.folder / "frames.rgba"
        self.call("gst-launch-1.0", "-q", "filesrc", f"location={self.output}",
                  "!", "decodebin", "!", "video/x-raw,format=RGBA", "!",
                  "filesink", f"location={frames}")
        pictures = np.fromfile(frames, np.uint8).reshape(-1, *stored[1].shape)
        self.assert_pictures(pictures[1:], stored[1:], 0)


if __name__ == "__main__":
    Gst.init([])
    unittest.main(verbosity=2)
