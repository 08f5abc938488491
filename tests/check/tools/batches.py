# SPDX-License-Identifier: LGPL-2.1-or-later
"""Several inputs in one command."""

import os
import shutil
from pathlib import Path

from harness import COLORS, Case, Media, main, mng, solid, uneven


class Batches(Case):
    def test_input_that_fails_does_not_stop_the_others(self):
        Path("bad.mng").write_text("Dear reader, this is text.")
        Path("last.mng").write_bytes(mng([solid(COLORS[2])], [10]))
        args = "--format=apng", "--output-dir=new/folder", "-f"
        result = self.tool("in.mng", "bad.mng", "last.mng", *args, status=1)
        self.assertRegex(result.stderr, r"\A.*bad.mng: cannot be played.*\n\Z")
        self.assertCountEqual(os.listdir("new/folder"),
                              ["in.apng", "last.apng"])
        self.assert_like(Media("new/folder/last.apng").pictures(),
                         [solid(COLORS[2])])
        self.tool("in.mng", "last.mng", *args)

    def test_two_inputs_of_one_name_do_not_share_an_output(self):
        Path("in.jng").write_bytes(mng([solid(COLORS[2])]))
        result = self.tool("-f", "in.mng", "in.jng", "--format=apng",
                           "--output-dir=.", status=1)
        self.assertIn("another input", result.stderr)
        self.assertEqual(len(Media("in.apng").times), 4)

    def test_second_input_is_not_taken_for_the_output(self):
        Path("other.mng").write_bytes(uneven())
        self.refuses("--output-dir", "-y", "--format=apng", "in.mng",
                     "other.mng", status=2)

    def test_still_and_sequence_do_not_overwrite_each_other(self):
        Path("in-0002.mng").write_bytes(mng([solid(COLORS[3])], rate=0))
        for names, kept, n_files in ((["in.mng", "in-0002.mng"], 1, 4),
                                     (["in-0002.mng", "in.mng"], 3, 1)):
            result = self.tool("-f", "--format=png", "--output-dir=out",
                               *names, status=1)
            self.assertRegex(result.stderr, "in-0002.png.*another input")
            self.assert_like(Media("out/in-0002.png").pictures(),
                             [solid(COLORS[kept])])
            self.assertEqual(len(os.listdir("out")), n_files)
            shutil.rmtree("out")

    def test_old_files_are_in_the_way_of_their_own_sequence_only(self):
        os.mkdir("out")
        for name in "in-b", "z":
            Path(f"{name}.mng").write_bytes(uneven())
        Path("out/in-b-0009.png").touch()
        result = self.tool("--format=png", "--output-dir=out", "in.mng",
                           "in-b.mng", "z.mng", status=1)
        self.assertRegex(result.stderr, r"\A.*in-b-0009.png.*--force.*\n\Z")
        self.assertEqual(len(os.listdir("out")), 1 + 4 + 4)

    def test_last_line_counts_the_results(self):
        for name, data in ("a", uneven()), ("cut", uneven()[:-40]), ("b", b""):
            Path(f"{name}.mng").write_bytes(data)
        result = self.tool("--format=y4m", "--output-dir=out", "in.mng",
                           "cut.mng", "b.mng", "a.mng", status=1)
        self.assertEqual(result.stdout.splitlines()[-1],
                         "3 converted, 1 of them with warnings, 1 failed")


main()
