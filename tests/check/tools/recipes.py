# SPDX-License-Identifier: LGPL-2.1-or-later
"""Runs the commands of docs/recipes.md and archiving.md as written."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
from harness import (COLORS, ROOT, TIMEOUT, TOOL, Case, Media, deep_noise,
                     main, mng, read_output, recording, solid, uneven)
from PIL import Image, ImageSequence

# The colours of in.mng, which is the harness's, at ten frames a second.
TENTHS = [0, *[1] * 5, 2, *[3] * 20]
THIRTIETHS = np.repeat(TENTHS, 3)


def find_code(heading, number=0):
    section = "".join((ROOT / f"docs/{page}.md").read_text() for page in
                      ("recipes", "archiving")).split(f"## {heading}\n")
    return re.findall(r"^```\w+\n(.*?)^```", section[1].split("\n## ")[0],
                      re.S | re.M)[number]


class Recipe(Case):
    def follow(self, heading, number=0, before="", status=0):
        result = subprocess.run(
            ["bash", "-eo", "pipefail", "-c",
             before + "\n" + find_code(heading, number)],
            env=dict(os.environ,
                     PATH=f"{Path(TOOL).parent}:{os.environ['PATH']}"),
            stdin=subprocess.DEVNULL, capture_output=True, text=True,
            timeout=TIMEOUT)
        self.skip_if_not_built(result.stderr)
        self.assertEqual(result.returncode, status, result.stderr)
        return result.stdout

    def need(self, program):
        if not shutil.which(program):
            self.skipTest(f"{program} is not installed")

    def assert_colors(self, pictures, indices, tolerance):
        self.assert_like([np.asarray(picture)[12, 16, :3]
                          for picture in pictures],
                         np.take(COLORS, indices, 0), tolerance)


class Commands(Recipe):
    def test_ffmpeg_from_y4m(self):
        self.follow("Feeding FFmpeg")
        media = Media("out.avi")
        self.assert_colors(media.pictures(), TENTHS, 6)
        self.assertAlmostEqual(media.duration, 2.7)

    def test_ffmpeg_from_png(self):
        self.give(mng([solid((*color, 90)) for color in COLORS[:2]], [10, 20]))
        self.follow("Feeding FFmpeg", 1)
        self.assert_like(
            Media("out.mov").pictures(),
            [solid((*COLORS[i], 90)) for i in [0] * 3 + [1] * 6])

    def test_looping_gif(self):
        Path("game.mng").write_bytes(recording(
            [solid(COLORS[i // 60 % 4], 40, 12) for i in range(360)], (8, 8)))
        self.follow("Making a looping GIF of a recording")
        shown = []
        with Image.open("game.gif") as gif:
            self.assertEqual((gif.size, gif.info["loop"]), ((320, 240), 0))
            for frame in ImageSequence.Iterator(gif):
                count = frame.info["duration"] // 40
                shown += [frame.convert("RGB")] * count
        self.assert_colors(shown, np.repeat([2, 3, 0], 25), 0)

    def check_overlay(self, path, tolerance):
        """Two colours for 0.2 s each, with a clear half, on 2 s of white."""
        pictures = Media(path).pictures()
        self.assert_colors(pictures[:, 20:, 12:], ([0] * 5 + [1] * 5) * 5,
                           tolerance)
        self.assert_like(pictures[:, 32, 46], 255, tolerance)

    def write_logo(self, name):
        pictures = [solid(color) for color in COLORS[:2]]
        for pixels in pictures:
            pixels[:, 16:, 3] = 0
        Path(name).write_bytes(mng(pictures, [20, 20]))

    def test_overlay_in_ffmpeg(self):
        self.write_logo("logo.mng")
        read_output("ffmpeg", "-v", "error", "-f", "lavfi", "-i",
                    "color=white:s=64x64:r=25:d=2", "clip.mp4")
        self.follow("Looping an overlay until its clip ends")
        self.check_overlay("out.mp4", 12)

    def test_overlay_in_gstreamer(self):
        self.write_logo("in.mng")
        self.follow("Looping an overlay until its clip ends", 1)
        self.check_overlay("out.mov", 0)

    def test_archiving(self):
        self.need("jq")
        Path("old").mkdir()
        for name, data in (("cut", uneven()[:-40]), ("plain", uneven()),
                           ("deep", mng([deep_noise(9, 7)] * 2))):
            Path(f"old/{name}.mng").write_bytes(data)
        self.follow("1. Find out what the files are")
        self.assertIn("old/plain.mng\tMNG\t32\t24\t4\t2.7\t8\ttrue\t\n",
                      Path("facts.tsv").read_text())
        self.follow("2. Find the damage", before="set +e")
        self.assertEqual(Path("damaged.txt").read_text(), "old/cut.mng\n")
        self.follow("3. Convert", status=1)
        self.assertCountEqual(os.listdir("archive"), ["deep.mkv", "plain.mkv"])
        self.follow("4. Write the checksums")
        self.assertEqual(self.follow("5. Compare, now or years later"), "")
        self.tool("--force", "old/cut.mng", "archive/plain.mkv")
        self.assertEqual(self.follow("5. Compare, now or years later"),
                         "archive/plain.mkv differs\n")


class Programs(Recipe):
    """Each player is told to write its frames instead of showing them."""

    def test_mpv(self):
        self.need("mpv")
        self.follow("Playing in mpv", before="mpv() { command mpv --no-config "
                    '--untimed --vo=image --vo-image-format=png "$@"; }')
        paths = sorted(Path().glob("*.png"))
        self.assert_colors([Media(path).pictures()[0] for path in paths],
                           TENTHS, 6)

    def test_vlc(self):
        self.need("vlc")
        # VLC is not to be run as root.
        user = ("setpriv --reuid=nobody --regid=nogroup --clear-groups"
                if os.geteuid() == 0 else "")
        os.chmod(".", 0o777)
        self.follow("Playing in VLC", before=f"vlc() {{ HOME=$PWD {user} "
                    "env vlc --intf=dummy --no-dbus --no-drop-late-frames "
                    "--no-metadata-network-access --no-skip-frames --vout=yuv "
                    "--yuv-chroma=I420 --yuv-yuv4mpeg2 "
                    '--yuv-file=seen.y4m "$@"; }')
        # It draws a picture again while it waits for the next.
        seen = Media("seen.y4m").pictures()
        changes = np.any(seen[1:] != seen[:-1], (1, 2, 3))
        self.assert_colors(seen[[True, *changes]], range(4), 6)

    def test_opencv(self):
        if subprocess.call([sys.executable, "-c", "import cv2"],
                           stderr=subprocess.DEVNULL):
            self.skipTest("OpenCV for Python is not installed")
        subprocess.run(
            [sys.executable, "-c", find_code("Reading frames in OpenCV")
             + "import numpy; numpy.save('frames', frames)"],
            check=True, capture_output=True, timeout=TIMEOUT)
        self.assert_colors(np.load("frames.npy")[..., ::-1], THIRTIETHS, 0)


main()
