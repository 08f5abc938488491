# SPDX-License-Identifier: LGPL-2.1-or-later
"""--info, --check, --json and --strict. tests/check/check has the rules."""

import json
import os
import re
import zlib
from pathlib import Path

from bench.chunks import chunk, fields
from harness import (COLORS, ROOT, Case, deep_noise, main, mng, noise,
                     recording, solid, uneven)

KEYS = ("file format width height frames duration delays repeat depth alpha "
        "writer features tags chapters further_files problems").split()


def spoil(data, name, number=0):
    """Changes a byte of that chunk. Also returns where the chunk starts."""
    at = [match.start() for match in re.finditer(name, data)][number]
    return data[:at + 5] + bytes([data[at + 5] ^ 1]) + data[at + 6:], at - 4


def misplaced_term():
    return uneven(tail=fields("TERM", "B", 0))


class Inspection(Case):
    def json(self, *args, status=0):
        result = self.tool("--json", *args, status=status)
        self.assertEqual(result.stderr, "")
        self.assertTrue(result.stdout.isascii())
        objects = list(map(json.loads, result.stdout.splitlines()))
        for each in objects:
            self.assertEqual(list(each), KEYS)
        return objects

    def facts(self, *args):
        facts, = self.json("--info", "in.mng", *args)
        return facts


class Info(Inspection):
    def test_facts(self):
        self.give(mng([solid(color) for color in COLORS], [4, 4, 50, 4],
                      head=fields("TERM", "BBII", 3, 0, 0, 7) + chunk("SAVE")
                      + chunk("SEEK", b"start")))
        self.assertEqual(self.facts(), {
            "file": "in.mng", "format": "MNG", "width": 32, "height": 24,
            "frames": 4, "duration": 0.62,
            "delays": [[2, 0.04], [1, 0.5], [1, 0.04]], "repeat": 7,
            "depth": 8, "alpha": True, "writer": None,
            "features": ["segments"], "tags": [],
            "chapters": [{"time": 0, "kind": "segment", "name": "start"}],
            "further_files": [], "problems": []})
        self.assertEqual(self.facts("--fragment=frames(1-2)")["delays"],
                         [[1, 0.04], [1, 0.5]])

    def test_recording(self):
        self.give(recording([solid(COLORS[0])] * 7, (8, 8), 60))
        facts = self.facts()
        self.assertEqual((facts["writer"], facts["alpha"], facts["width"]),
                         ("MAME", False, 32))
        (count, seconds), = facts["delays"]
        self.assertEqual(count, 7)
        self.assertAlmostEqual(seconds, 1 / 60)
        self.assertRegex(self.tool("--info", "in.mng").stdout,
                         r"Writer: +MAME\n")

    def test_deep_still_and_endless_repeat(self):
        self.give(mng([deep_noise(4, 4)], rate=0))
        facts = self.facts()
        self.assertEqual((facts["depth"], facts["duration"], facts["delays"]),
                         (16, None, []))
        self.give(uneven(head=fields("TERM", "BBII", 3, 0, 0, 2 ** 31 - 1)))
        self.assertEqual(self.facts()["repeat"], 0)
        self.assertRegex(self.tool("--info", "in.mng").stdout,
                         r"Repeat: +for ever\n")

    def test_texts_stay_text(self):
        text = '"}, \\ %s\n東京 🎞'
        self.give(uneven(
            head=chunk("iTXt", b"Comment\0\0\0\0\0" + text.encode())
            + chunk("zTXt", b"Comment\0\0" + zlib.compress(b"\xe9"))
            + chunk("tEXt", b"Source\0a=b")))
        self.assertEqual(self.facts()["tags"], [
            {"keyword": "Comment", "text": text},
            {"keyword": "Comment", "text": "é"},
            {"keyword": "Source", "text": "a=b"}])

    def test_several_inputs(self):
        name = "b\x1b[2J\n.mng"
        Path(name).write_bytes(mng([noise(5, 3)] * 2))
        Path("c.mng").write_bytes(b"GIF89a" + bytes(20))
        names = ["in.mng", "missing.mng", "c.mng", name]
        objects = self.json("--info", *names, status=1)
        self.assertEqual([each["file"] for each in objects], names)
        self.assertEqual([each["frames"] for each in objects],
                         [4, None, None, 2])
        self.assertEqual(objects[1]["problems"][0]["code"], "unreadable")
        self.assertIn("GIF", objects[2]["problems"][0]["text"])
        result = self.tool("--info", *names, status=1)
        self.assertEqual(re.findall("^File: +(.*)", result.stdout, re.M),
                         ["in.mng", "b?[2J?.mng"])
        self.assertRegex(result.stderr, "missing.mng.*\n.*c.mng.*GIF")

    def test_further_files(self):
        first, second = uneven(), mng([noise(5, 3)] * 2)
        self.give(first + second + first[:20])
        facts = self.facts()
        self.assertEqual(
            [(each["offset"], each["width"])
             for each in facts["further_files"]],
            [(len(first), 5), (len(first + second), None)])
        self.assertEqual(facts["problems"][0]["offset"],
                         len(first + second) + 8)
        result = self.tool("--info", "in.mng")
        self.assertRegex(result.stdout,
                         f"byte {len(first)}: MNG, 5x3, 2 frames")
        self.assertEqual(result.stderr, "")


class Check(Inspection):
    def test_statuses(self):
        for data, status in ((uneven(), 0), (misplaced_term(), 3),
                             (uneven()[:-1], 1), (b"", 1),
                             (spoil(misplaced_term(), b"IDAT")[0], 1)):
            self.give(data)
            self.tool("--check", "in.mng", status=status)
            self.json("--check", "in.mng", status=status)
            with open("in.mng") as file:
                self.tool("--check", "-", stdin=file, status=status)
        self.assertEqual(os.listdir(), ["in.mng"])

    def test_each_problem_has_its_place(self):
        data, first = spoil(misplaced_term(), b"IDAT", 1)
        data, second = spoil(data, b"IDAT", 3)
        self.give(data)
        facts, = self.json("--check", "in.mng", status=1)
        self.assertEqual(
            [list(problem.values())[:5] for problem in facts["problems"]],
            [["bad-crc", "damage", "IDAT", first, "PNG 5.3"],
             ["bad-crc", "damage", "IDAT", second, "PNG 5.3"],
             ["bad-order", "rule", "TERM", len(data) - 25, "MNG-LC 4.2.5"]])
        self.assertEqual(facts["frames"], 4)
        self.assertIn(f"in.mng: byte {second}, IDAT: damage: the chunk has a "
                      "bad CRC [bad-crc; PNG 5.3]\n",
                      self.tool("--check", "in.mng", status=1).stdout)

    def test_repeated_mistake_is_one_line(self):
        self.give(uneven(head=chunk("tEXt", b"a\0b\0") * 3))
        self.assertRegex(self.tool("--check", "in.mng", status=3).stdout,
                         r"^in.mng: byte 48, tEXt: .*\(3 times\).*\n.*\n$")

    def test_batch(self):
        Path("rule.mng").write_bytes(misplaced_term())
        self.tool("--check", "rule.mng", "in.mng", status=3)
        names = "missing.mng", "rule.mng", "in.mng"
        self.assertTrue(self.tool("--check", *names, status=1).stdout.endswith(
            "in.mng: sound\n"
            "1 sound, 1 break a rule, 1 damaged or unreadable\n"))
        self.assertEqual(
            re.findall(r"^\w+", self.tool("--check", "--quiet", *names,
                                          status=1).stdout, re.M),
            ["missing", "rule"])

    def test_wrong_command_lines(self):
        for args in (["--json"], ["--check", "--fps=3"],
                     ["--check", "-o", "a"],
                     ["--check", "--strict"], ["--info", "--strict"],
                     ["--check", "--extract"]):
            self.refuses(args[0], "in.mng", *args, status=2)

    def test_manual_has_every_code(self):
        source = (ROOT / "lib/check/findings.c").read_text()
        codes = re.findall(r'\[MNG_CODE_\w+\] = "(.*)"', source)
        self.assertGreater(len(codes), 20)
        for code in codes:
            self.assertIn(f"| `{code}` |",
                          (ROOT / "docs/checking.md").read_text())


class Strict(Case):
    def test_any_warning_leaves_no_output(self):
        for data in (spoil(uneven(), b"IDAT", 2)[0], uneven()[:-40],
                     uneven() * 2):
            self.give(data)
            for name in "out.apng", "out.png", "out.y4m":
                self.refuses("warning: .*\n(.*\n)*.*--strict", "--strict",
                             "--quiet", "in.mng", name)
            self.tool("in.mng", "--force", "lenient.apng")

    def test_warning_about_the_output(self):
        self.give(mng([solid((*color, 90)) for color in COLORS], [10] * 4))
        self.refuses("partly transparent", "--strict", "in.mng", "out.gif")

    def test_hint_is_no_warning(self):
        self.give(mng([solid(color) for color in COLORS]))
        self.assertIn("hint", self.tool("--strict", "in.mng", "a.apng").stderr)

    def test_batch_goes_on(self):
        Path("cut.mng").write_bytes(uneven()[:-40])
        self.tool("--strict", "--format=apng", "--output-dir=out", "cut.mng",
                  "in.mng", status=1)
        self.assertEqual(os.listdir("out"), ["in.apng"])

    def test_extraction(self):
        self.tool("--strict", "--extract", "in.mng", "whole")
        self.give(spoil(uneven(), b"IDAT", 2)[0])
        self.tool("--strict", "--extract", "in.mng", "part", status=1)


main()
