# SPDX-License-Identifier: LGPL-2.1-or-later
"""A folder of sample files, in which GStreamer's programs are run."""

import os
import shlex
import subprocess
import tempfile
import unittest
import wave
from pathlib import Path


class Workspace(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.call(os.environ["MNG_WRITE_SAMPLES"])

    def call(self, *command, env=None):
        """Gives the output of a command, which must succeed in silence."""
        done = subprocess.run(
            command, cwd=self.folder, timeout=60, capture_output=True,
            stdin=subprocess.DEVNULL,
            env={**os.environ, "LC_ALL": "C.UTF-8", **(env or {})})
        complaints = done.stderr.decode(errors="replace")
        self.assertEqual(done.returncode, 0, f"{command}: {complaints}")
        self.assertNotRegex(complaints, "WARNING|CRITICAL|ERROR")
        return done.stdout

    def launch(self, line):
        return self.call("gst-launch-1.0", "-q", *shlex.split(line))

    def write_wav(self, name, seconds):
        """Gives the samples."""
        samples = bytes(i * 7 % 251 for i in range(int(48000 * seconds) * 4))
        with wave.open(str(self.folder / name), "wb") as wav:
            wav.setparams((2, 2, 48000, 0, "NONE", ""))
            wav.writeframes(samples)
        return samples
