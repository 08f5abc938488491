# SPDX-License-Identifier: LGPL-2.1-or-later
"""The manual's recipe for a long job, run as it stands, with local jobs."""

import os
import re
import shutil
import subprocess
import wave
from pathlib import Path

import numpy as np
from harness import (ROOT, TIMEOUT, TOOL, Case, Media, main, recording, solid)

RATE, FRAMES = 59, 150


def read_recipe():
    page = (ROOT / "docs/mame.md").read_text()
    return next(block for block in re.findall(r"```sh\n(.*?)```", page, re.S)
                if "parallel" in block and "concat" in block)


def numbered(number):
    """Its bits are black and white stripes, which outlast any codec."""
    pixels = solid((0, 0, 0))
    pixels[..., :3] = 255 * (number >> np.arange(32) // 4 & 1)[:, None]
    return pixels


def read_numbers(media):
    stripes = media.pictures()[:, 24, 4::8, 1] > 128
    return (stripes @ 2 ** np.arange(8)).tolist()


class Splitting(Case):
    def test_joined_parts_equal_one_run(self):
        if not shutil.which("parallel"):
            self.skipTest("GNU parallel is not installed")
        Path("game.mng").write_bytes(recording(
            [numbered(n) for n in range(FRAMES)], (32, 24), RATE))
        sound = np.random.default_rng(1).normal(0, 2000, 3 * 48000)
        with wave.open("game.wav", "wb") as out:
            out.setparams((1, 2, 48000, 0, "NONE", ""))
            out.writeframes(sound.astype("<i2"))
        self.tool("--audio=game.wav", "--size=x48", "game.mng", "one.mp4")

        # Only the length of a part and the height are made smaller.
        recipe, count = re.subn("step=300", "step=1", read_recipe())
        self.assertEqual(count, 1)
        result = subprocess.run(
            ["sh", "-ec", recipe.replace("x1080", "x48")], capture_output=True,
            stdin=subprocess.DEVNULL, timeout=TIMEOUT, env=dict(
                os.environ, HOME=os.getcwd(),
                PATH=f"{Path(TOOL).parent}:{os.environ['PATH']}"))
        self.assertEqual(result.returncode, 0, result.stderr)
        self.assertEqual(len(list(Path().glob("part-*.mp4"))), 3)

        one, joined = Media("one.mp4"), Media("game.mp4")
        for media in one, joined:
            self.assertEqual(read_numbers(media), list(range(FRAMES)))
            self.assert_like(media.times, np.arange(FRAMES) / RATE, 0.0005)
            self.assertAlmostEqual(media.duration, FRAMES / RATE, delta=0.002)
            self.assertAlmostEqual(float(media.audio["start_time"]), 0,
                                   delta=0.002)
            heard = media.samples().astype(float)
            for at in 2000, 47500, 95500, 115000:
                likeness = np.correlate(sound[at - 1500:at + 2500],
                                        heard[at:at + 1000])
                self.assertEqual(likeness.argmax(), 1500)


main()
