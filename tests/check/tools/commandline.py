# SPDX-License-Identifier: LGPL-2.1-or-later
"""What is printed, and which command lines are refused."""

import os

from harness import COLORS, Case, chunk, fields, main, mng, solid, uneven


class Words(Case):
    def info(self, *args):
        return [" ".join(line.split()) for line in
                self.tool("--info", "in.mng", *args).stdout.splitlines()]

    def test_info(self):
        self.give(uneven(
            head=chunk("tEXt", b"Title\x00100%s \x1b[2Jsure")
            + fields("LOOP", "BI", 0, 2),
            tail=fields("ENDL", "B", 0) + chunk("tEXt", b"Author\0Nobody")))
        self.assertEqual(self.info(), [
            "Format: MNG", "Size: 32x24", "Frames: 8", "Duration: 5.400 s",
            "Frame rate: variable", "Delays: from 0.1 to 2 s", "Repeat: once",
            "Depth: 8 bits a sample", "Alpha: yes", "Features: loops",
            "Title: 100%s [2Jsure", "Author: Nobody"])
        self.assertEqual(os.listdir(), ["in.mng"])

    def test_info_on_a_rate_a_still_and_a_cut(self):
        self.give(mng([solid(COLORS[0])] * 3, [4] * 3))
        self.assertIn("Frame rate: 25", self.info())
        self.give(mng([solid(COLORS[0])], rate=0))
        self.assertIn("Duration: none (a still)", self.info())
        self.give(uneven()[:-40])
        self.assertIn("Frames: 3", self.info())
        self.assertRegex(self.info()[-1], "^Problem: .*at byte")

    def test_result_is_named_unless_quiet(self):
        self.assertEqual(self.tool("in.mng", "a.mkv").stdout,
                         "Wrote a.mkv: 32x24, 2.700 s\n")
        self.give(uneven()[:-40])
        result = self.tool("--quiet", "in.mng", "b.mkv")
        self.assertEqual(result.stdout + result.stderr, "")

    def test_wrong_command_lines(self):
        for option in ("--fps=0", "--fps=1/0", "--fps=1e2", "--fps=1001",
                       "--loop=0", "--loop=-1", "--scale=1.5", "--scale=",
                       "--start=-1", "--start=nan", "--start=", "--end=1:60",
                       "--end=0", "--background=#12345", "--background=plaid",
                       "--thumbnail=0", "--json", "--nonsense", "--size=x",
                       "--size=0x4", "--size=1x2x3", "--aspect=4:0",
                       "--aspect=wide", "--quality=101", "--quality=-1",
                       "--dispose=none", "--format=avi", "--loop=forever",
                       "--background=transparent"):
            self.refuses(option.split("=")[0], "in.mng", "out.mp4", option,
                         status=2)
        self.refuses("--help", status=2)
        self.refuses("--quality", "in.mng", "out.mkv", "--quality=9", status=2)
        self.refuses("--scale", "in.mng", "--size=9", "--scale=2", status=2)
        self.refuses(r"\.mp4, \.webm", "in.mng", "out.avi", status=2)
        self.refuses("sound", "in.mng", "out.png", "--audio=in.mng", status=2)

    def test_requests_that_the_input_cannot_meet(self):
        for pattern, *args in (("past its end", "--start=2.7"),
                               ("limit is 16384", "--scale=2000000000")):
            self.refuses(pattern, "in.mng", "out.mp4", *args)


main()
