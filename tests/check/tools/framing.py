# SPDX-License-Identifier: LGPL-2.1-or-later
"""--crop, --rotate and --pad, pixel by pixel."""

import numpy as np
from harness import (COLORS, Case, Media, deep_noise, main, mng, noise,
                     recording, solid)


def padded(pixels, width, height, color):
    result = solid(color, width, height)
    top, left = (height - len(pixels)) // 2, (width - len(pixels[0])) // 2
    result[top:top + len(pixels), left:left + len(pixels[0])] = pixels
    return result


class Framing(Case):
    def test_crop_then_turn_then_scale_then_pad(self):
        pixels = noise(23, 17, opaque=False)
        self.give(mng([pixels]))
        for turns, extension in (1, "apng"), (2, "mkv"), (3, "mov"):
            turned = np.rot90(pixels[5:16, 3:17], -turns)
            media = self.convert(extension, "--pad=41x37", "--scale=2",
                                 f"--rotate={90 * turns}", "--crop=14x11+3+5")
            self.assert_like(media.pictures(), [padded(
                turned.repeat(2, 0).repeat(2, 1), 41, 37, (0, 0, 0, 0))])

    def test_sixteen_bits_stay(self):
        pixels = deep_noise(9, 7)
        pixels[..., 3] = 65535
        self.give(mng([pixels]))
        expected = np.tile(np.array([0x3333, 0x6666, 0x9999, 65535]),
                           (10, 8, 1))
        expected[1:9, 1:7] = np.rot90(pixels[1:, :8], -1)
        self.assert_like(
            self.convert("mkv", "--crop=8x6+0+1", "--rotate=90", "--pad=8x10",
                         "--background=#369").pictures(deep=True), [expected])

    def test_crop_takes_the_same_part_of_each_screen_size(self):
        small = noise(16, 12)
        large = small.repeat(2, 0).repeat(2, 1)
        self.give(recording([small, large, large], (16, 12)))
        self.tool("in.mng", "out%d.png", "--crop=20x16+4+2")
        self.assert_like(Media("out%d.png").pictures(),
                         [large[2:18, 4:24]] * 3)

    def test_upright_cabinet_fills_the_height_of_an_upload(self):
        self.give(recording([solid(COLORS[0], 288, 224)], (288, 224)))
        media = self.convert("y4m", "--rotate=90", "--aspect=3:4",
                             "--size=640x360", "--pad=640x360")
        self.assertEqual(media.size, (640, 360))
        self.assertEqual(media.video["sample_aspect_ratio"], "1:1")
        lit = media.pictures()[0, ..., 0] > 100
        self.assertTrue(lit[:, 184:454].all())
        self.assertEqual(lit.sum(), 270 * 360)

    def test_what_cannot_be_done_is_refused(self):
        self.refuses("--crop .* 32x24", "in.mng", "o.y4m", "--crop=30x24+3+0")
        self.refuses("--size 30x30", "in.mng", "o.y4m", "--pad=30x30")
        self.refuses("limit", "in.mng", "o.apng", "--pad=2147483647x24")
        for option in ("--crop=8x8", "--crop=0x8+0+0", "--crop=8x8+-1+0",
                       "--crop=8x8+2147483647+0", "--rotate=100", "--pad=64x",
                       "--pad=65x64"):
            self.refuses(option.split("=")[0], "in.mng", "o.y4m", option,
                         status=2)


main()
