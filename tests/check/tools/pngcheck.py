# SPDX-License-Identifier: LGPL-2.1-or-later
"""--check finds what pngcheck finds, in real files and in damaged copies.

MNG_DAMAGED_COPIES and MNG_SEED make a longer or another run.
"""

import json
import os
import random
import re
import shutil
import subprocess
from pathlib import Path

from bench.chunks import chunk
from harness import TIMEOUT, TOOL, Case, main


def split(data):
    chunks, at = [], 8
    while at < len(data):
        end = at + 8 + int.from_bytes(data[at:at + 4], "big")
        chunks.append((data[at + 4:at + 8].decode(), data[at + 8:end]))
        at = end + 4
    return chunks


def find_excuses(data):
    """Where pngcheck objects to what the specifications allow, in this file.
    docs/checking.md gives the reasons."""
    yield "invalid tIME year"
    is_in_image = False
    for name, body in split(data):
        is_in_image |= name in ("IHDR", "JHDR", "BASI", "DHDR")
        if not is_in_image and (not body or (name, len(body)) == ("bKGD", 6)):
            yield f"invalid {name} length"
        if name == "JDAA":
            yield r"invalid JHDR alpha-channel compression method \(8\)"
        if name == "JHDR" and body[8:9] == b"\x0c":
            yield "invalid bKGD length"
        if name == "DHDR":
            yield "IDAT row-filter type|zlib: inflate error = -5"
        is_in_image &= name != "IEND"


def change(data, rng):
    at = rng.randrange(len(data))
    value = rng.choice((0, 255, data[at] ^ 1 << rng.randrange(8)))
    return data[:at] + bytes([value]) + data[at + 1:]


def damage(data, rng):
    """Most copies have right CRCs, so that the rules are tried."""
    chunks = split(data)
    kind = rng.choice(sorted({name for name, _ in chunks}))
    at = rng.choice([i for i, (name, _) in enumerate(chunks) if name == kind])
    name, body = chunks[at]
    match rng.randrange(10):
        case 0:
            return change(data, rng)
        case 1:
            return data[:rng.randrange(len(data))]
        case 2:
            del chunks[at]
        case 3:
            chunks.insert(rng.randrange(len(chunks) + 1), chunks[at])
        case 4:
            chunks.insert(rng.randrange(len(chunks)), chunks.pop(at))
        case 5:
            chunks[at] = name, rng.choice((body[:-1], body + b"\0", b""))
        case _ if body:
            chunks[at] = name, change(body, rng)
    return data[:8] + b"".join(chunk(*each) for each in chunks)


class Pngcheck(Case):
    def setUp(self):
        super().setUp()
        if not shutil.which("pngcheck"):
            self.skipTest("pngcheck is not installed")
        if "MNG_CORPUS" not in os.environ:
            self.skipTest("MNG_CORPUS is not set")
        self.corpus = sorted(Path(os.environ["MNG_CORPUS"]).glob("*/*.?ng"))

    def run_on(self, paths, *command):
        return subprocess.run([*command, *paths], capture_output=True,
                              text=True, errors="replace",
                              timeout=TIMEOUT).stdout

    def complaints(self, path):
        """Of pngcheck, without those that the manual explains."""
        lines = self.run_on([path], "pngcheck", "-q").splitlines()
        excuses = "|".join({"^ERROR", *find_excuses(path.read_bytes())})
        return [line for line in lines if not re.search(excuses, line)]

    def problems(self, paths):
        lines = self.run_on(paths, TOOL, "--check", "--json").splitlines()
        return [json.loads(line)["problems"] for line in lines]

    def assert_finds_as_much(self, paths):
        missed = [self.complaints(path) for path, problems
                  in zip(paths, self.problems(paths), strict=True)
                  if not problems]
        self.assertEqual([each for each in missed if each], [])

    def test_corpus(self):
        self.assert_finds_as_much(self.corpus)

    def test_no_real_file_is_damaged(self):
        self.assertEqual([problem for problems in self.problems(self.corpus)
                          for problem in problems
                          if problem["severity"] != "rule"], [])

    def test_damaged_copies(self):
        """The originals pass both, so a finding is that of the damage."""
        rng = random.Random(os.environ.get("MNG_SEED", "1"))
        small = [path for path in self.corpus if path.stat().st_size < 20000]
        refused = self.run_on(small, "pngcheck", "-q")
        sound = [path for path, problems in zip(small, self.problems(small))
                 if not problems and str(path) not in refused]
        paths = []
        for number in range(int(os.environ.get("MNG_DAMAGED_COPIES", 600))):
            suffix = rng.choice((".mng", ".mng", ".png", ".jng"))
            path = rng.choice([p for p in sound if p.suffix == suffix])
            paths.append(Path(f"{number}-{path.name}"))
            paths[-1].write_bytes(damage(path.read_bytes(), rng))
        self.assert_finds_as_much(paths)


main()
