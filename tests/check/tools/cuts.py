# SPDX-License-Identifier: LGPL-2.1-or-later
"""--start and --end, alone and with a rate, a loop, sound and damage."""

from pathlib import Path

import numpy as np
from harness import (COLORS, VIDEOS, Case, Media, chunk, main, mng, solid,
                     write_wav)

STEP = 20


def counting(count, **options):
    """Frame n is the grey STEP * n."""
    return mng([solid((STEP * n,) * 3, 16, 16) for n in range(count)],
               **options)


def numbers(media):
    return [round(grey / STEP) for grey in media.pictures()[:, 0, 0, 1]]


class Cuts(Case):
    def test_constant_rate_is_constant_from_the_first_frame(self):
        self.give(counting(6, rate=10))
        for extension, *args in (
                ("mp4", "--start=0.05"), ("webm", "--start=0.05"),
                *((name, "--start=0.09", "--fps=10")
                  for name in ("mov", "mkv", "apng", "gif"))):
            media = self.convert(extension, "--end=0.42", *args)
            self.assertEqual(numbers(media), [1, 2, 3, 4], extension)
            self.assert_like(media.times, [0, 0.1, 0.2, 0.3], 0.001)
            # FFmpeg knows no duration of an APNG.
            if extension != "apng":
                self.assertAlmostEqual(media.duration, 0.4, delta=0.001)

    def test_own_delays_are_cut_inside_frames(self):
        for extension in "mov", "mkv":
            self.assert_shows(
                self.convert(extension, "--start", "0.25", "--end", "0:01.05"),
                ((1, 0.35), (2, 0.1), (3, 0.35)))

    def test_parts_join_with_their_sound(self):
        self.give(counting(12, rate=10, delays=[1] * 11 + [4]))
        samples = write_wav("in.wav", 2)
        shown, heard = [], []
        for cut in "--end=1.03", "--start=1.03":
            media = self.convert("mov", cut, "--fps=8", "--audio=in.wav")
            shown += numbers(media)
            heard += [media.samples()]
            self.assertEqual(len(heard[-1]), len(media.times) * 6000)
        self.assertEqual(shown, [min(n * 10 // 8, 11) for n in range(12)])
        self.assert_like(np.concatenate(heard), samples[:72000])

    def test_cut_a_few_samples_into_a_block_of_sound(self):
        write_wav("in.wav", 2)
        # FLAC's blocks have 4608 samples, and this is 14 more than ten.
        media = self.convert("mkv", "--start=0.0047", "--end=0.965",
                             "--audio=in.wav")
        self.assertEqual(len(media.samples()), 46094)
        self.assertAlmostEqual(media.duration, 0.9603, delta=0.001)

    def test_a_file_belongs_to_the_part_that_its_frame_begins_in(self):
        self.give(counting(4, rate=10))
        for name, cuts, expected in (
                ("a", ["--end=0.15"], [0, 1]), ("b", ["--start=0.15"], [2, 3]),
                ("c", ["--start=0.2"], [2, 3]),
                ("d", ["--start=0.12", "--end=0.18"], [1])):
            self.tool("in.mng", f"{name}%d.png", *cuts)
            self.assertEqual(numbers(Media(f"{name}%d.png")), expected)

    def test_part_inside_one_frame(self):
        self.give(counting(4, rate=10))
        for extension in (*VIDEOS, "y4m", "apng", "gif"):
            self.assertEqual(numbers(self.convert(
                extension, "--start=0.32", "--end=0.35")), [3], extension)

    def test_rounded_time_means_the_frame(self):
        self.give(counting(4, rate=30))
        for extension in "y4m", "mkv":
            self.assertEqual(numbers(self.convert(
                extension, "--start=0.033", "--end=0.067")), [1])

    def test_slow_file_is_cut_closely(self):
        self.give(mng([solid(color) for color in COLORS], [2] * 4, rate=1))
        self.assert_shows(self.convert("mp4", "--start=1.5", "--end=2.7"),
                          ((0, 0.5), (1, 0.7)))
        self.assertEqual(len(self.convert("mp4", "--start=2").times), 3)

    def test_start_in_a_later_pass_and_end_past_the_last(self):
        self.assert_shows(
            self.convert("mp4", "--loop=2", "--start=3.3", "--end=1:00:00"),
            ((2, 0.1), (3, 2)))

    def test_endless_loop_with_an_end(self):
        self.give(counting(3, rate=10))
        for extension in "y4m", "mkv":
            self.assertEqual(numbers(self.convert(
                extension, "--loop=forever", "--start=0.2", "--end=0.8")),
                [2, 0, 1, 2, 0, 1])

    def test_still_is_held_and_not_repeated(self):
        self.give(counting(3, rate=10))
        for extension in "mkv", "mov":
            media = self.convert(extension, "--fragment=frame(1)",
                                 "--loop=forever", "--end=0.5")
            self.assertEqual((numbers(media), media.duration), ([1], 0.5))


class DamageElsewhere(Case):
    def test_broken_structure_after_the_end(self):
        self.give(counting(5, rate=10, tail=chunk("ABCD")))
        for extension, end in ("y4m", 0.45), ("mkv", 0.45), ("apng", 0.5):
            self.assertEqual(numbers(self.convert(extension, f"--end={end}")),
                             [0, 1, 2, 3, 4])
        offset = Path("in.mng").read_bytes().index(b"ABCD") - 4
        self.refuses(f"ABCD.* {offset}", "in.mng", "late.y4m", "--start=0.25",
                     "--end=0.55")

    def test_damaged_image_outside_the_part(self):
        data = bytearray(counting(3, rate=10))
        for at in data.index(b"IDAT"), data.rindex(b"IDAT"):
            data[at + 6] ^= 1
        self.give(data)
        self.assertEqual(
            numbers(self.convert("mkv", "--start=0.1", "--end=0.2")), [1])

    def test_damaged_image_at_the_start_shows_the_one_before(self):
        data = bytearray(counting(4, rate=10, mode=1))
        last = data.rindex(b"IDAT")
        data[data.rindex(b"IDAT", 0, last) + 6] ^= 1
        self.give(data)
        result = self.tool("in.mng", "out.mkv", "--start=0.2")
        self.assertRegex(result.stderr, "warning.*damaged")
        self.assertEqual(numbers(Media("out.mkv")), [1, 3])

    def test_broken_second_file(self):
        second = counting(1, head=chunk("ABCD"))
        still = mng([solid((STEP,) * 3)], rate=0)
        for first, name, expected in (
                (counting(3, rate=10), "out.y4m", [0, 1, 2]),
                (counting(3, rate=10), "out.apng", [0, 1, 2]),
                (still, "out.y4m", [1] * 30), (still, "out.png", [1])):
            self.give(first + second)
            self.assertRegex(
                self.tool("-f", "in.mng", name).stderr,
                rf"\A.*warning.*file follows at byte {len(first)}.*\n\Z")
            self.assertEqual(numbers(Media(name)), expected)


main()
