# SPDX-License-Identifier: LGPL-2.1-or-later
"""--sheet: the picture, and the list of its frames."""

import json
from pathlib import Path

import numpy as np
from harness import COLORS, Case, Media, deep_noise, lengthy, main, mng, solid


def read_list(path):
    return json.loads(Path(path).read_text())


class Sheets(Case):
    def test_frames_lie_in_rows_and_are_listed_as_by_aseprite(self):
        self.assertIn("in.png and in.json",
                      self.tool("--sheet=3", "in.mng").stdout)
        cells = [solid(color) for color in (*COLORS, *[(0, 0, 0, 0)] * 2)]
        self.assert_like(Media("in.png").pictures(), [np.vstack(
            [np.hstack(cells[:3]), np.hstack(cells[3:])])])
        frames = read_list("in.json")["frames"]
        self.assertEqual([frame["duration"] for frame in frames],
                         [100, 500, 100, 2000])
        self.assertEqual(frames[3], {
            "filename": "3", "frame": {"x": 0, "y": 24, "w": 32, "h": 24},
            "rotated": False, "trimmed": False,
            "spriteSourceSize": {"x": 0, "y": 0, "w": 32, "h": 24},
            "sourceSize": {"w": 32, "h": 24}, "duration": 2000})

    def test_contact_sheet_on_a_background(self):
        media = self.convert("png", "--sheet=4", "--fps=2", "--size=8x",
                             "--background=blue")
        self.assertEqual(media.size, (32, 12))
        self.assert_like(
            media.pictures()[0, 3::6, 4::8, :3].reshape(-1, 3),
            [*COLORS[:2], *[COLORS[3]] * 4, *[(0, 0, 255)] * 2])

    def test_sixteen_bits_stay(self):
        pictures = [deep_noise(5, 3, seed) for seed in (1, 2)]
        self.give(mng(pictures))
        self.assert_like(self.convert("png", "--sheet=9").pictures(deep=True),
                         [np.hstack(pictures)])

    def test_any_name_gives_valid_json(self):
        name = 'a"b\\c\t%d é.png'
        self.tool("--sheet=2", "in.mng", name)
        self.assertEqual(read_list(name[:-3] + "json")["meta"]["image"], name)

    def test_list_is_not_overwritten(self):
        Path("in.json").write_text("mine")
        self.refuses("in.json.*--force", "--sheet=2", "in.mng")

    def test_sheet_past_the_limit_is_refused_before_it_is_decoded(self):
        self.give(lengthy())
        for args in [], ["--start=1"], ["--fps=1000"]:
            self.refuses("limit.*--fps", "--sheet=100", "in.mng", *args)
        # The damage would be warned of if the frame were decoded.
        data = bytearray(mng([solid(COLORS[0], 20, 20)] * 101, rate=10))
        data[data.rindex(b"IDAT") + 9] ^= 1
        self.give(data)
        self.refuses(r"\A.*101 frames of 1000x1000.*\n\Z", "--sheet=1",
                     "--scale=50", "--end=10.05", "in.mng")


main()
