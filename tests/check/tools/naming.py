# SPDX-License-Identifier: LGPL-2.1-or-later
"""The name and the format of the output."""

import os
from pathlib import Path

from harness import Case, Media, main


class Names(Case):
    def test_default_name_is_in_the_current_folder(self):
        os.mkdir("in")
        os.rename("in.mng", "in/a.b%d.mng")
        self.tool("in/a.b%d.mng")
        self.tool("in/a.b%d.mng", "--format=png", "--end=0.6")
        self.assertCountEqual(os.listdir(), [
            "in", "a.b%d.mp4", "a.b%d-0001.png", "a.b%d-0002.png"])

    def test_ffmpegs_flags_and_a_format_for_any_name(self):
        Path("out.mp4").write_text("old")
        self.tool("-y", "-o", "out.mp4", "in.mng", "--format=APNG")
        self.assertEqual(Media("out.mp4").video["codec_name"], "apng")
        self.tool("in.mng", "frame", "--format=jpeg")
        self.assertEqual(Media("frame-0004").video["codec_name"], "mjpeg")


main()
