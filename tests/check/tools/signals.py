# SPDX-License-Identifier: LGPL-2.1-or-later
"""Progress on a terminal, Ctrl-C and other signals."""

import os
import pty
import re
import select
import signal
import subprocess

from harness import (ANIMATIONS, COLORS, TIMEOUT, TOOL, VIDEOS, Case, Media,
                     lengthy, main, mng, solid, write_wav)
from PIL import Image, ImageSequence


class Terminal(Case):
    def start(self, *args):
        self.screen, terminal = pty.openpty()
        self.addCleanup(os.close, self.screen)
        process = subprocess.Popen([TOOL, "in.mng", *args], stderr=terminal,
                                   stdout=terminal)
        os.close(terminal)
        self.addCleanup(process.wait)
        self.addCleanup(process.kill)
        return process

    def read_until(self, pattern):
        """Or until the program ends."""
        text = ""
        while not re.search(pattern, text):
            self.assertTrue(select.select([self.screen], [], [], TIMEOUT)[0])
            try:
                text += os.read(self.screen, 4096).decode()
            except OSError:
                break
        return text

    def interrupt(self, number, *args):
        self.give(lengthy())
        process = self.start(*args)
        progress = r"\r[\d:]+ of 3:20:00 \(\d+%\), [\d:]+ left"
        text = self.read_until(progress)
        self.skip_if_not_built(text)
        self.assertRegex(text, progress)
        process.send_signal(number)
        self.assertIn("interrupted", self.read_until("Wrote.*\n"))
        self.assertEqual(process.wait(TIMEOUT), 128 + number)

    def test_progress_and_ctrl_c(self):
        write_wav("in.wav", 600, 16000)
        for extension in VIDEOS:
            self.interrupt(signal.SIGINT, f"out.{extension}", "--audio=in.wav")
            media = Media(f"out.{extension}")
            length = len(media.pictures()) / 25
            self.assertGreater(length, 0)
            self.assertAlmostEqual(media.duration, length, delta=0.3)
            self.assert_like(media.times,
                             [n / 25 for n in range(len(media.times))], 0.002)
        self.assertEqual(len(os.listdir()), 2 + len(VIDEOS))

    def test_ctrl_c_leaves_a_whole_animation(self):
        for extension in ANIMATIONS:
            self.interrupt(signal.SIGINT, f"out.{extension}")
            with Image.open(f"out.{extension}") as image:
                count = image.n_frames
                self.assertEqual(
                    sum(bool(frame.load())
                        for frame in ImageSequence.Iterator(image)), count)
                self.assertGreater(count, 0)

    def test_second_ctrl_c_ends_a_write_that_blocks(self):
        # One frame is larger than a pipe's buffer.
        with subprocess.Popen([TOOL, "--format=y4m", "--scale=60", "in.mng",
                               "-"], stdout=subprocess.PIPE,
                              stderr=subprocess.PIPE) as process:
            self.addCleanup(process.kill)
            process.stdout.read(1000)
            for _ in range(TIMEOUT):
                process.send_signal(signal.SIGINT)
                if select.select([process.stderr], [], [], 1)[0]:
                    break
            self.assertIn(b"interrupted again", process.stderr.read())
        self.assertEqual(process.returncode, 128 + signal.SIGINT)

    def test_ctrl_c_inside_a_very_long_frame(self):
        # Too many repeats for any machine to write in time.
        self.give(mng([solid(color, 1024, 1024) for color in COLORS[:2]],
                      [0x7ffffffe, 1], rate=1))
        for extension in "gif", "mov":
            process = self.start(f"out.{extension}")
            text = self.read_until("left")
            self.skip_if_not_built(text)
            process.send_signal(signal.SIGINT)
            self.assertIn("interrupted", self.read_until("Wrote.*\n"))
            self.assertEqual(process.wait(TIMEOUT), 128 + signal.SIGINT)
            self.assertLess(Media(f"out.{extension}").duration, 1e9)

    def test_termination_leaves_whole_pngs(self):
        self.interrupt(signal.SIGTERM, "%d.png")
        self.assertEqual(len(Media("%d.png").pictures()),
                         len(os.listdir()) - 1)

    def test_quiet_shows_no_progress(self):
        self.give(lengthy())
        process = self.start("out.apng", "--quiet", "--end=60")
        self.assertEqual(self.read_until("."), "")
        self.assertEqual(process.wait(TIMEOUT), 0)


main()
