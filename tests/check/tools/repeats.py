# SPDX-License-Identifier: LGPL-2.1-or-later
"""Frames that equal the one before, which are scaled and coded only once."""

from pathlib import Path

import numpy as np
from harness import Case, Media, main, noise, recording
from PIL import Image

PICTURES = [noise(24, 16, seed) for seed in range(3)]
# The long run is more than may wait behind a frame that is being coded.
ORDER = [0, 0, 0, 1, *[2] * 300, 1, 1, 0, 0]


class Repeats(Case):
    def test_each_keeps_its_place_and_time(self):
        self.give(recording([PICTURES[i] for i in ORDER], (24, 16), rate=50))
        expected = np.array(PICTURES)[ORDER].repeat(2, 1).repeat(2, 2)
        for extension in "mkv", "mov", "apng":
            media = self.convert(extension, "--scale=2")
            self.assert_like(media.pictures(), expected)
            self.assert_like(media.times, np.arange(len(ORDER)) / 50, 0.001)
        self.tool("--scale=2", "in.mng", "%03d.png")
        self.assert_like(
            [np.asarray(Image.open(path).convert("RGBA"))
             for path in sorted(Path().glob("*.png"))], expected)

    def test_damaged_copy_gets_its_warning(self):
        data = bytearray(recording([PICTURES[0]] * 4, (24, 16)))
        data[data.rindex(b"IDAT") + 20] ^= 1
        self.give(data)
        self.assertRegex(self.tool("in.mng", "out.mkv").stderr, "warning.*CRC")
        self.assertEqual(len(Media("out.mkv").times), 4)


main()
