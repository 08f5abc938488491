#!/usr/bin/python3
# SPDX-License-Identifier: LGPL-2.1-or-later
"""Builds and runs the examples of docs/library.md, outside the checkout, with
the libmngplay that pkg-config and the dynamic linker find."""

import os
import re
import struct
import subprocess
import sys
import tempfile
import unittest
import zlib
from pathlib import Path

PAGE = Path(__file__).resolve().parents[2] / "docs/library.md"
STRICT = ["-Wall", "-Wextra", "-Werror", "-pedantic"]
FRAMES = "0.000 s: 2x1, #ff000080\n0.250 s: 2x1, #0000ffff\n"


def chunk(name, data=b""):
    return (struct.pack(">I", len(data)) + name + data
            + struct.pack(">I", zlib.crc32(name + data)))


def image(rgba):
    return (chunk(b"IHDR", struct.pack(">IIBBBBB", 2, 1, 8, 6, 0, 0, 0))
            + chunk(b"IDAT", zlib.compress(b"\0" + bytes.fromhex(rgba) * 2))
            + chunk(b"IEND"))


CUT_FILE = (b"\x8aMNG\r\n\x1a\n"
            + chunk(b"MHDR", struct.pack(">7I", 2, 1, 4, 0, 0, 0, 0))
            + image("ff000080") + image("0000ffff"))


def run(*command):
    return subprocess.run(command, capture_output=True, text=True, timeout=300)


class Examples(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder.name)
        Path("whole.mng").write_bytes(CUT_FILE + chunk(b"MEND"))
        Path("cut.mng").write_bytes(CUT_FILE)

    def save(self, language, name):
        Path(name).write_text(
            re.search(f"```{language}\n(.*?)```", PAGE.read_text(), re.S)[1])

    def expect(self, command, status, output):
        done = run(*command)
        self.assertEqual((done.returncode, done.stdout), (status, output),
                         done.stderr)
        return done.stderr

    def check_compiled(self, compiler, standard, name):
        self.save("c", name)
        flags = run("pkg-config", "--cflags", "--libs", "mngplay",
                    *os.environ.get("PKG_CONFIG_OPTIONS", "").split())
        self.assertEqual(flags.stderr, "")
        self.expect([compiler, standard, *STRICT, name,
                     *flags.stdout.split()], 0, "")
        self.assertEqual(self.expect(["./a.out", "whole.mng"], 0, FRAMES), "")
        self.assertRegex(self.expect(["./a.out", "cut.mng"], 0, FRAMES),
                         f"^byte {len(CUT_FILE)}: ")
        self.assertRegex(self.expect(["./a.out", "none.mng"], 1, ""),
                         "No such file")

    def test_c(self):
        self.check_compiled("cc", "-std=c99", "frames.c")

    def test_cpp(self):
        self.check_compiled("c++", "-std=c++11", "frames.cpp")

    def test_python(self):
        self.save("python", "frames.py")
        self.expect([sys.executable, "frames.py", "whole.mng"], 0, FRAMES)
        self.expect([sys.executable, "frames.py", "none.mng"], 1, "")


unittest.main()
