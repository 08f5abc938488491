# SPDX-License-Identifier: LGPL-2.1-or-later
"""What --effort changes, and what it must leave alone."""

from pathlib import Path

import numpy as np
from bench import pictures
from harness import Case, Media, main, mng, psnr, recording, solid
from PIL import Image, ImageSequence


def opaque(rgb):
    return np.dstack([rgb, np.full(rgb.shape[:2], 255, np.uint8)])


def scrolling(count=6):
    random = np.random.default_rng(1)
    level = pictures.random_palette(random)[
        pictures.pixel_art(random, 256, 96)]
    return [opaque(pictures.pan(level, i, 128)) for i in range(count)]


def photographs(count=4):
    view = pictures.photograph(np.random.default_rng(1), 256, 96)
    return [opaque(pictures.pan(view, 3 * i, 128)) for i in range(count)]


class Effort(Case):
    def write(self, extension, effort, *args):
        """Returns all that was written. None gives no --effort."""
        folder = Path(f"{extension}-{effort}")
        folder.mkdir(exist_ok=True)
        result = self.tool("-f", "in.mng", folder / f"out.{extension}", *args,
                           *[f"--effort={effort}"] * (effort is not None))
        self.assertEqual(result.stderr, "")
        return sorted(folder.iterdir())

    def size(self, *args):
        return sum(path.stat().st_size for path in self.write(*args))

    def test_more_gives_a_smaller_file(self):
        self.give(mng(scrolling(), rate=30, plain=False))
        for extension in "mp4", "webm", "apng", "webp", "mov", "png", "jpg":
            with self.subTest(extension):
                low, usual, high = (self.size(extension, effort)
                                    for effort in (0, None, 9))
                self.assertGreater(low, usual)
                self.assertGreater(usual, high)
                self.assertEqual(self.size(extension, 5), usual)

    def test_quickest_video_keeps_its_quality(self):
        frames = photographs()
        self.give(mng(frames, rate=30))
        luma = [0.2126, 0.7152, 0.0722, 0]
        for extension in "mp4", "webm":
            usual, quick = (
                psnr(Media(*self.write(extension, effort)).pictures() @ luma,
                     np.array(frames) @ luma) for effort in (None, 0))
            self.assertGreater(quick, usual - 4)

    def test_highest_keeps_the_level_of_h264(self):
        self.give(mng([solid((9, 99, 199), 64, 36)] * 2, rate=60))
        for effort in 6, 9:
            path, = self.write("mp4", effort, "--scale=30")
            self.assertEqual(Media(path).video["level"], 42)

    def test_images_are_coded_anew_only_above_the_default(self):
        self.give(recording(scrolling(), (128, 96)))
        for extension in "png", "apng", "mov":
            copied = self.size(extension, None)
            self.assertEqual(self.size(extension, 0), copied)
            self.assertLess(self.size(extension, 6), copied)

    def test_ffv1_takes_the_coder_that_suits_the_whole_file(self):
        empty = [solid((0, 0, 0), 128, 96)]
        for frames, gain in (empty * 2 + scrolling(), 0.9), (empty * 8, 1):
            self.give(mng(frames, rate=30))
            self.assertLessEqual(self.size("mkv", 6),
                                 gain * self.size("mkv", None))
            self.assert_like(Media("mkv-6/out.mkv").pictures(), frames)

    def test_gif_gets_a_better_palette(self):
        frames = photographs(2)
        self.give(mng(frames, rate=10))

        def likeness(effort):
            with Image.open(*self.write("gif", effort)) as image:
                return psnr([np.asarray(frame.convert("RGBA")) for frame
                             in ImageSequence.Iterator(image)], frames)

        self.assertGreater(likeness(9), likeness(0))

    def test_wrong_values_are_refused(self):
        for value in "10", "-1", "fast", "":
            self.refuses("from 0 to 9", f"--effort={value}", "in.mng",
                         status=2)
        self.refuses("no --effort", "--effort=0", "in.mng", "out.y4m",
                     status=2)


main()
