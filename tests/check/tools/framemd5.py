# SPDX-License-Identifier: LGPL-2.1-or-later
"""--format framemd5, beside FFmpeg's own checksums of an archive."""

from hashlib import md5

from harness import (Case, deep_noise, main, mng, noise, read_output,
                     recording)


def lines(text):
    return [line for line in text.splitlines() if not line.startswith("#soft")]


def sums(text):
    return [line.split()[-1] for line in lines(text) if line[0] != "#"]


def by_ffmpeg(path, pixels="rgba"):
    return read_output("ffmpeg", "-v", "error", "-i", path, "-map", "0:v",
                       "-fps_mode", "passthrough", "-pix_fmt", pixels,
                       "-f", "framemd5", "-").decode()


class FrameMd5(Case):
    def listing(self, *args):
        return self.tool("--format=framemd5", *args, "in.mng", "-")

    def test_recording_has_the_lines_of_ffmpeg(self):
        self.give(recording([noise(25, 15, i // 2) for i in range(70)],
                            (25, 15), rate=59))
        self.convert("mov")
        self.assertEqual(lines(self.listing().stdout),
                         lines(by_ffmpeg("out.mov")))

    def test_uneven_frames_with_alpha(self):
        frames = [noise(9, 7, seed, opaque=False) for seed in range(3)]
        self.give(mng(frames, [10, 25, 3]))
        text = self.listing().stdout
        self.assertEqual(sums(text), [md5(frame.tobytes()).hexdigest()
                                      for frame in frames])
        self.assertIn("#tb 0: 1/1000\n", text)
        self.assertEqual(
            [[int(n) for n in line.split(",")[2:5]]
             for line in lines(text)[-3:]],
            [[0, 100, 252], [100, 250, 252], [350, 30, 252]])

    def test_archives_match_whatever_the_options(self):
        animation = mng([noise(9, 7, seed, opaque=False) for seed in range(4)],
                        rate=10)
        still = mng([noise(9, 7)], rate=0)
        for data, args in ((animation, []), (still, []),
                           (animation, ["--start=0.15", "--scale=2"]),
                           (animation, ["--fps=25", "--background=red"])):
            self.give(data)
            for extension in "mkv", "mov":
                self.convert(extension, *args)
                self.assertEqual(sums(self.listing(*args).stdout),
                                 sums(by_ffmpeg(f"out.{extension}")))

    def test_16_bits_are_not_rounded(self):
        frames = [deep_noise(9, 7, seed) for seed in range(2)]
        self.give(mng(frames, rate=10))
        result = self.listing()
        self.assertIn("-pix_fmt rgba64be", result.stderr)
        self.assertEqual(sums(result.stdout), [
            md5(frame.astype(">u2").tobytes()).hexdigest()
            for frame in frames])
        self.convert("mkv")
        self.assertEqual(sums(result.stdout),
                         sums(by_ffmpeg("out.mkv", "rgba64be")))


main()
