# SPDX-License-Identifier: LGPL-2.1-or-later
"""The standard input and output."""

import os
import pty
import subprocess
from pathlib import Path

import numpy as np
from harness import (COLORS, TIMEOUT, TOOL, Case, Media, lengthy, main, mng,
                     noise, solid, uneven, write_wav)


class Pipes(Case):
    def pipe(self, *args, data=b"", status=0, stdout=subprocess.PIPE):
        os.makedirs("tmp", exist_ok=True)
        result = subprocess.run(
            [TOOL, *args], input=data, stdout=stdout, stderr=subprocess.PIPE,
            timeout=TIMEOUT, env=dict(os.environ, TMPDIR="tmp"))
        self.skip_if_not_built(result.stderr.decode())
        self.assertEqual(result.returncode, status, result.stderr)
        self.assertEqual(os.listdir("tmp"), [])
        return result

    def test_every_format_goes_through_a_pipe(self):
        for name in "mp4", "mov", "y4m", "apng", "webp", "gif":
            self.tool("in.mng", f"file.{name}")
            result = self.pipe(f"--format={name}", "-", "-", data=uneven())
            self.assertEqual(result.stdout, Path(f"file.{name}").read_bytes())
        for name in "mkv", "webm", "png", "jpg":
            Path("piped").write_bytes(
                self.pipe(f"--format={name}", "in.mng", "-o", "-").stdout)
            self.assert_like(Media("piped").pictures()[-1], solid(COLORS[3]),
                             5)

    def test_ffmpeg_reads_alpha_from_a_pipe(self):
        pictures = [noise(32, 24, seed, opaque=False) for seed in range(3)]
        self.give(mng(pictures, [10] * 3))
        for args, expected in ((), pictures), (["--start=0.1"], pictures[1:]):
            data = subprocess.check_output(
                "ffmpeg -v error -i - -vsync 0 -f rawvideo -pix_fmt rgba -"
                .split(), timeout=TIMEOUT,
                input=self.pipe("--format=apng", "in.mng", "-", *args).stdout)
            self.assertEqual(data, np.array(expected).tobytes())

    def test_sound_and_info_from_a_pipe(self):
        samples = write_wav("in.wav", 2)
        self.pipe("in.mng", "out.mkv", "--audio=-",
                  data=Path("in.wav").read_bytes())
        self.assert_like(Media("out.mkv").samples(), samples)
        self.assertIn(b"2.700 s",
                      self.pipe("--info", "-", data=uneven()).stdout)

    def test_reader_that_leaves_is_a_failure(self):
        self.give(lengthy())
        reader, writer = os.pipe()
        os.close(reader)
        self.addCleanup(os.close, writer)
        result = self.pipe("--format=y4m", "in.mng", "-", status=1,
                           stdout=writer)
        self.assertIn(b"standard output: Broken pipe", result.stderr)

    def test_full_disk_is_a_failure(self):
        with open("/dev/full", "wb") as full:
            for args in (["--info", "in.mng"], ["--version"], ["--help"],
                         ["--format=apng", "in.mng", "-"],
                         ["--format=mp4", "in.mng", "-"]):
                self.assertIn(b"standard output",
                              self.pipe(*args, status=1, stdout=full).stderr)

    def test_terminal_is_refused(self):
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        self.addCleanup(os.close, terminal)
        result = self.pipe("--format=y4m", "in.mng", "-", status=2,
                           stdout=terminal)
        self.assertIn(b"terminal", result.stderr)
        self.refuses("terminal", "-", "out.apng", stdin=terminal)

    def test_streams_have_no_names_to_go_by(self):
        self.refuses("--format", "in.mng", "-", status=2)
        self.refuses("give OUT", "-", status=2)


main()
