# SPDX-License-Identifier: LGPL-2.1-or-later
"""What programs that were built against a release of libmngplay rely on.

Usage: interface.py LIBRARY
"""

import subprocess
import sys
import unittest

LIBRARY = sys.argv.pop(1)
FUNCTIONS = """get_version new free set_option open_memory open_file
    open_callback open_feed feed end_feed get_facts next_frame seek_frame
    seek_time get_problem get_error""".split()


def read_output(*command):
    return subprocess.check_output([*command, LIBRARY], text=True)


class Released(unittest.TestCase):
    def test_exported_names(self):
        names = read_output("nm", "--dynamic", "--defined-only",
                            "--format=just-symbols").split()
        self.assertCountEqual(names, ["mngplay_" + name for name in FUNCTIONS])

    def test_soname_and_needs(self):
        text = read_output("readelf", "--dynamic")
        self.assertIn("[libmngplay.so.0]", text)
        self.assertNotRegex(text, r"NEEDED.*lib(gst|gobject|av)")


unittest.main()
