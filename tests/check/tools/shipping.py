# SPDX-License-Identifier: LGPL-2.1-or-later
"""What is shipped beside the code agrees with it."""

import os
import re
import sys
from pathlib import Path

import numpy as np
from harness import ROOT, Case, Media, main, read_output


class Shipping(Case):
    def test_plugin_exports_only_its_entry_points(self):
        symbols = read_output("nm", "--dynamic", "--defined-only",
                              "--format=just-symbols", os.environ["PLUGIN"])
        self.assertCountEqual(
            symbols.decode().split(),
            ["gst_plugin_mng_get_desc", "gst_plugin_mng_register"])

    def test_plugin_needs_none_of_the_converters_codecs(self):
        self.assertNotRegex(
            read_output("readelf", "--dynamic", os.environ["PLUGIN"]).decode(),
            r"NEEDED.*lib(av|webp|gif|imagequant)")

    def test_manuals_have_the_options_of_help(self):
        def find_options(text):
            return set(re.findall(r"(?<!-)--[a-z][a-z-]*",
                                  text.replace("\\-", "-")))

        options = find_options(self.tool("--help").stdout)
        self.assertIn("--audio", options)
        for path in "tools/mng2video/mng2video.1", "docs/mng2video.md":
            self.assertEqual(find_options((ROOT / path).read_text()), options)

    def test_version_is_that_of_the_package(self):
        version = re.search(r"\((.*?)\)",
                            (ROOT / "debian/changelog").read_text())[1]
        self.assertEqual(self.tool("--version").stdout,
                         f"mng2video {version}\n")

    def test_thumbnailer_entry(self):
        entry = Path(os.environ["DESKTOP_ENTRIES"],
                     "mng2video.thumbnailer").read_text()
        self.assertIn("MimeType=video/x-mng;image/x-jng;", entry)
        values = {"%s": "16", "%i": "in.mng", "%o": "preview"}
        words = re.search("^Exec=.*/mng2video (.*)", entry, re.M)[1].split()
        # tumbler makes the file first, and reads it through that descriptor.
        with open("preview", "w+b") as held:
            self.tool(*(values.get(word, word) for word in words))
            Path("seen").write_bytes(held.read())
        self.assertEqual(Media("seen").size, (16, 12))

    def test_example_is_what_its_generator_writes(self):
        read_output(sys.executable, ROOT / "examples/make_beads.py", "in.mng")
        fresh = self.convert("mkv", "--end=0.2").pictures()
        self.give((ROOT / "examples/beads.mng").read_bytes())
        self.assert_like(self.convert("mkv", "--end=0.2").pictures(), fresh, 1)
        self.assertGreater(len(np.unique(fresh[0, ..., 3])), 50)
        self.assertFalse(np.array_equal(fresh[0], fresh[1]))


main()
