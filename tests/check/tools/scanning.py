# SPDX-License-Identifier: LGPL-2.1-or-later
"""The input is scanned once, for the converter and the demuxer together."""

import os
import re
from collections import Counter

from harness import COLORS, Case, main, recording, solid


class Scanning(Case):
    def test_demuxer_takes_over_the_scan(self):
        self.give(recording([solid(COLORS[0], 4, 4)] * 200, (4, 4)))
        log = self.tool("in.mng", "out.y4m", "--start=3", "--dispose=file",
                        env={**os.environ, "GST_DEBUG": "mngcore:7"}).stderr
        scans = Counter(re.findall(r"scanning IHDR .* at (\d+)", log))
        self.assertEqual(len(scans), 200)
        # The seek parses on from the index's last entry before it.
        self.assertLess(scans.total(), 200 + 2 * 16)


main()
