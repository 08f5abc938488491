# SPDX-License-Identifier: LGPL-2.1-or-later
"""An output that shows nothing is no success."""

import re

from harness import COLORS, Case, Media, fields, main, mng, solid


def icon(color, alpha=255):
    """A square in the middle of a transparent picture."""
    pixels = solid((0, 0, 0, 0), 32, 32)
    pixels[8:24, 8:24] = (*color, alpha)
    return pixels


def spoil(data, *numbers):
    """Flips a bit in the data of these images."""
    starts = [match.end() for match in re.finditer(b"IDAT", data)]
    data = bytearray(data)
    for number in numbers:
        data[starts[number] + 2] ^= 1
    return data


class Damage(Case):
    def test_no_picture_is_a_failure(self):
        for data in (spoil(mng([solid(COLORS[0])], rate=0), 0),
                     spoil(mng([solid(COLORS[0])] * 12), *range(12))):
            self.give(data)
            for args in (["out.png"], ["out.apng"], ["out.y4m"],
                         ["--thumbnail=8", "out"]):
                self.refuses("no picture could be decoded", "in.mng", *args)

    def test_one_picture_is_enough(self):
        self.give(spoil(mng([solid(COLORS[0])] * 12), *range(11)))
        self.assertIn("warning", self.tool("in.mng", "out.apng").stderr)
        self.assert_like(Media("out.apng").pictures()[-1], solid(COLORS[0]))


class DarkShapes(Case):
    def assert_blended(self, corner, middle, name="out.y4m", *args):
        """Gives what was said."""
        errors = self.tool("-f", "in.mng", name, *args).stderr
        pixels = Media(name).pictures()[-1]
        self.assert_like(pixels[[0, 16], [0, 16], :3],
                         [[corner] * 3, [middle] * 3], 4)
        return errors

    def test_go_on_white(self):
        self.give(mng([icon((0, 0, 0), 0), icon((40, 40, 40))], rate=10))
        for name in "out.y4m", "%d.jpg", "out.mp4":
            self.assertRegex(self.assert_blended(255, 40, name),
                             "blended on white.*--background")

    def test_keep_a_background_that_was_chosen(self):
        self.give(mng([icon((40, 40, 40))]))
        self.assertEqual(
            self.assert_blended(0, 40, "out.y4m", "--background=black"), "")
        for name in "BACK", "bKGD":
            self.give(mng([icon((40, 40, 40))],
                          head=fields(name, "3H", *[0x8080] * 3)))
            self.assertEqual(self.assert_blended(128, 40), "")
        self.give(mng([icon((40, 40, 40))],
                      head=fields("BACK", "3HB", 0, 0, 0, 1)))
        self.assertEqual(self.assert_blended(0, 40), "")

    def test_ignore_the_black_that_imagemagick_writes_for_none(self):
        self.give(mng([icon((0, 0, 0))], head=fields("BACK", "3H", 0, 0, 0)
                      + fields("bKGD", "3H", 0, 0, 0)))
        self.assertIn("white", self.assert_blended(255, 0))

    def test_stay_on_black_if_any_frame_shows_there(self):
        self.give(mng([icon((40, 40, 40)), icon((250, 250, 250))], rate=10))
        self.assertEqual(self.assert_blended(0, 250), "")
        self.assertEqual(
            self.assert_blended(0, 40, "out.y4m", "--end=0.1"), "")

    def test_opaque_dark_picture_gets_no_hint(self):
        self.give(mng([solid((9, 9, 9), 32, 32)]))
        self.assertEqual(self.assert_blended(9, 9), "")


class Gif(Case):
    def test_faint_shape_names_the_option_that_keeps_it(self):
        self.give(mng([icon((0, 0, 0), 102)] * 2, [10, 10]))
        self.assertRegex(self.tool("in.mng", "a.gif").stderr,
                         "most of the picture is lost.*--background")
        self.assert_like(
            self.convert("gif", "--background=white").pictures()[0, 16, 16],
            (153, 153, 153, 255), 1)

    def test_faint_shadow_is_no_loss(self):
        pixels = icon(COLORS[0])
        pixels[pixels[..., 3] == 0] = 0, 0, 0, 20
        self.give(mng([pixels] * 2, [10, 10]))
        self.assertEqual(self.tool("in.mng", "a.gif").stderr, "")


main()
