# SPDX-License-Identifier: LGPL-2.1-or-later
"""A folder of sample files, in which GStreamer's programs are run."""

import functools
import os
import shlex
import subprocess
import sys
import tempfile
import unittest
import wave
from pathlib import Path


@functools.cache
def has_element(name):
    return subprocess.call(["gst-inspect-1.0", "--exists", name]) == 0


def main():
    """Runs the tests. Meson counts the status 77 as a skip."""
    result = unittest.main(exit=False, verbosity=2).result
    skipped = [test for test, _ in result.skipped
               if not hasattr(test, "test_case")]
    if not result.wasSuccessful():
        sys.exit(1)
    sys.exit(77 if len(skipped) == result.testsRun else 0)


class Workspace(unittest.TestCase):
    def setUp(self):
        # A player that was just killed may still write to its home.
        folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.call(os.environ["MNG_WRITE_SAMPLES"])

    def need_elements(self, line):
        """Skips a launch line with one that not every GStreamer build has."""
        for word, name in ("theora", "theoraenc"), ("y4menc", "y4menc"):
            if word in line and not has_element(name):
                self.skipTest(f"{name} is not installed")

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
        """Gives its report, in which the pipeline's warnings stand."""
        self.need_elements(line)
        return self.call("gst-launch-1.0", *shlex.split(line)).decode()

    def write_wav(self, name, seconds):
        """Gives the samples."""
        samples = bytes(i * 7 % 251 for i in range(int(48000 * seconds) * 4))
        with wave.open(str(self.folder / name), "wb") as wav:
            wav.setparams((2, 2, 48000, 0, "NONE", ""))
            wav.writeframes(samples)
        return samples
