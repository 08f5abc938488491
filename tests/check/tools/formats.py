# SPDX-License-Identifier: LGPL-2.1-or-later
"""The length and pictures of each of mng2video's formats."""

import os
from pathlib import Path

import numpy as np
from harness import (COLORS, VIDEOS, Case, Media, chunk, deep_noise, fields,
                     main, mng, noise, png_chunks, psnr, read_output, solid,
                     uneven, write_wav)

WHOLE = ((0, 0.1), (1, 0.5), (2, 0.1), (3, 2))


class Formats(Case):
    def test_mp4_is_what_phones_play(self):
        media = self.convert("mp4")
        self.assert_shows(media, WHOLE)
        self.assertEqual(
            [media.video[key] for key in ("codec_name", "profile", "pix_fmt",
                                          "color_space", "avg_frame_rate")],
            ["h264", "High", "yuv420p", "bt709", "10/1"])
        data = Path("out.mp4").read_bytes()
        self.assertLess(data.index(b"moov"), data.index(b"mdat"))

    def test_webm(self):
        media = self.convert("WebM")
        self.assert_shows(media, WHOLE)
        self.assertEqual(media.video["codec_name"], "vp9")
        self.assertEqual(media.video["color_space"], "bt709")

    def test_mkv_keeps_each_frame_and_its_time(self):
        media = self.convert("mkv")
        self.assert_shows(media, WHOLE)
        self.assertEqual(media.video["codec_name"], "ffv1")
        self.assert_like([float(packet["duration_time"])
                          for packet in media.packets], (0.1, 0.5, 0.1, 2))

    def test_mov_has_a_png_for_each_frame(self):
        media = self.convert("mov")
        self.assert_shows(media, WHOLE)
        self.assertEqual((media.video["codec_name"], len(media.times)),
                         ("png", 4))

    def test_y4m(self):
        media = self.convert("y4m")
        self.assert_shows(media, WHOLE)
        self.assertEqual((media.video["pix_fmt"], len(media.times)),
                         ("yuv420p", 27))

    def test_yuv_is_the_formula_rounded(self):
        pixels = noise(34, 18)
        self.give(mng([pixels], [10]))
        self.tool("in.mng", "out.y4m")
        data = Path("out.y4m").read_bytes().split(b"FRAME\n", 1)[1]
        # ITU-R BT.601, for samples from 0 to 255.
        y, u, v = np.moveaxis(pixels[..., :3] @ np.transpose([
            (65.481, 128.553, 24.966), (-37.797, -74.203, 112),
            (112, -93.786, -18.214)]) / 255 + (16, 128, 128), 2, 0)
        self.assert_like(list(data), np.concatenate([y.ravel(), *(
            each.reshape(9, 2, 17, 2).mean((1, 3)).ravel()
            for each in (u, v))]), 0.52)

    def test_jpg_sequence_is_blended(self):
        self.give(mng([solid(COLORS[0]), solid((200, 0, 0, 128))],
                      head=fields("BACK", "3H", 0, 0, 0xffff)))
        self.tool("in.mng", "out.jpg")
        self.assert_like(Media("out-%04d.jpg").pictures(),
                         [solid(COLORS[0]), solid((100, 0, 127))], 3)

    def test_webm_keeps_alpha_on_request(self):
        pixels = solid((200, 40, 40, 128), 33, 24)
        pixels[:, :15] = (0, 255, 0, 0)
        self.give(mng([pixels] * 3, [10] * 3))
        media = self.convert("webm", "--background=transparent")
        pictures = media.pictures(decoder="libvpx-vp9")[:, :, :33]
        self.assert_like(pictures[..., 3], [pixels[..., 3]] * 3, 5)
        self.assert_like(pictures[:, :, 18:], [pixels[:, 18:]] * 3, 8)

    def test_long_webm_has_each_frame_in_its_place(self):
        # Several encoders share it. Each frame shows its number in binary.
        pictures = np.array([solid((0, 0, 0), 80, 16)] * 700)
        for bit in range(10):
            pictures[np.arange(700) >> bit & 1 > 0,
                     :, 8 * bit:8 * bit + 8, :3] = 255
        pictures[:, :8, :, 3] = 128
        self.give(mng(pictures, rate=10))
        write_wav("in.wav", 70, 16000)
        media = self.convert("webm", "--background=transparent",
                             "--audio=in.wav")
        self.assert_like(media.times, np.arange(700) / 10, 0.001)
        self.assert_like(
            media.pictures(decoder="libvpx-vp9")[:, 4::8, 4::8],
            pictures[:, 4::8, 4::8], 30)
        self.assertEqual(media.video["color_space"], "bt709")
        # A player that reads it in order finds the sound beside its pictures.
        times = np.array(read_output(
            "ffprobe", *media.input, "-of", "default=nw=1:nk=1",
            "-show_entries", "packet=pts_time").split(), float)
        self.assertLess(max(abs(np.diff(times))), 0.2)

    def test_busy_footage_is_not_mush(self):
        # Grey blocks that never repeat, at more than any default bit rate.
        pictures = [noise(80, 60, seed)[..., [0, 0, 0, 3]]
                    .repeat(2, 0).repeat(2, 1) for seed in range(12)]
        self.give(mng(pictures, rate=60))
        for extension in "mp4", "webm":
            self.assertGreater(psnr(self.convert(extension).pictures()[..., 0],
                                    np.array(pictures)[..., 0]), 30)

    def test_16_bits_are_kept(self):
        pictures = [deep_noise(33, 40, seed) for seed in (1, 2)]
        self.give(mng(pictures))
        self.tool("in.mng", "%d.png")
        for media in self.convert("mkv"), self.convert("mov"), Media("%d.png"):
            self.assert_like(media.pictures(deep=True), pictures)
        self.assert_like(self.convert("mov", "--scale=2").pictures(deep=True),
                         np.repeat(np.repeat(pictures, 2, 1), 2, 2))
        for pixels in pictures:
            pixels[..., 3] = 65535
        self.give(mng(pictures))
        for extension in "mkv", "mov":
            self.assert_like(self.convert(extension, "--background=red")
                             .pictures(deep=True), pictures)

    def test_slides_of_minutes(self):
        self.give(mng([solid(color) for color in COLORS[:3]], [101] * 3,
                      rate=1))
        for extension in VIDEOS:
            self.assert_shows(self.convert(extension),
                              ((0, 101), (1, 101), (2, 101)))

    def test_mkv_and_mov_are_lossless_with_alpha(self):
        # FFV1 changes its layout above 720x576.
        for size in (1, 1), (2, 500), (33, 17), (32, 33), (801, 601):
            pictures = [noise(*size, seed, opaque=False) for seed in (1, 2)]
            self.give(mng(pictures, plain=False))
            for extension in "mkv", "mov":
                self.assert_like(self.convert(extension).pictures(), pictures)

    def test_png_sequence_is_lossless_with_alpha(self):
        pictures = [noise(33, 17, seed, opaque=False) for seed in range(3)]
        self.give(mng(pictures, [1, 70, 5], plain=False))
        self.tool("in.mng", "out.png")
        self.assertEqual(sorted(os.listdir())[1:],
                         ["out-0001.png", "out-0002.png", "out-0003.png"])
        self.assert_like(Media("out-%04d.png").pictures(), pictures)

    def test_long_first_frame(self):
        self.give(mng([solid(color) for color in COLORS[:2]], [200, 10]))
        for extension in VIDEOS:
            self.assert_shows(self.convert(extension), ((0, 2), (1, 0.1)))

    def test_no_frame_is_lost_at_the_end_of_a_busy_video(self):
        self.give(mng([noise(64, 48, seed) for seed in range(30)], rate=25))
        for extension in VIDEOS:
            self.assertEqual(len(self.convert(extension).times), 30)

    def test_emulator_rate_is_kept(self):
        self.give(mng([solid(COLORS[0])] * 61, rate=61))
        media = self.convert("mp4")
        self.assert_like(media.times, np.arange(61) / 61, 0.001)

    def test_fine_delays_do_not_give_a_huge_rate(self):
        self.give(mng([solid(COLORS[0])] * 2, [333, 674], rate=1000))
        media = self.convert("mp4")
        self.assertEqual(len(media.times), 61)
        self.assertAlmostEqual(media.duration, 61 / 60, delta=0.002)

    def test_odd_and_tiny_sizes_are_padded(self):
        for extension in "mp4", "webm":
            for width, height, padded in ((1, 1, (16, 16)), (7, 40, (16, 40)),
                                          (65, 49, (66, 50))):
                pixels = solid((40, 40, 40), width, height)
                pixels[:, ::2, :3] = 215
                self.give(mng([pixels]))
                media = self.convert(extension, "--background", "white")
                self.assertEqual(media.size, padded)
                expected = solid((255, 255, 255), *padded)
                even = np.pad(pixels, ((0, height % 2), (0, width % 2),
                                       (0, 0)), "edge")
                expected[:even.shape[0], :even.shape[1]] = even
                self.assert_like(media.pictures()[0], expected, 20)

    def test_alpha_is_blended_where_it_cannot_be_kept(self):
        for extension in "mp4", "webm":
            for head, expected in ((b"", (100, 0, 0)), (
                    fields("BACK", "3H", 0, 0, 0xffff), (100, 0, 127))):
                self.give(mng([solid((200, 0, 0, 128))], head=head))
                self.assert_like(self.convert(extension).pictures()[0],
                                 solid(expected), 5)

    def test_still_lasts_three_seconds_or_until_the_end_given(self):
        self.give(mng([solid(COLORS[2])], rate=0))
        for extension in VIDEOS:
            self.assert_shows(self.convert(extension), [(2, 3)])
            self.assert_shows(self.convert(extension, "--end=0.5"), [(2, 0.5)])

    def test_file_that_is_over_in_an_instant_is_a_still(self):
        self.give(mng([solid(color) for color in COLORS], rate=1000))
        self.assert_shows(self.convert("mp4"), ((0, 0.1), (3, 2.9)))
        self.tool("--thumbnail=32", "in.mng", "preview")
        self.assert_like(Media("preview").pictures(), [solid(COLORS[3])])

    def test_jng_gives_one_png_with_no_number(self):
        read_output("convert", "-size", "32x24", "xc:rgb(30,40,240)", "in.jng")
        self.tool("in.jng", "out.png")
        self.assert_like(Media("out.png").pictures(), [solid(COLORS[2])], 5)

    def test_chapters_are_kept_in_matroska(self):
        self.give(mng([], size=(32, 24), rate=2, tail=chunk("SAVE") + b"".join(
            chunk("SEEK", name) + png_chunks(solid(COLORS[0]))
            for name in (b"First act", b"Second act"))))
        for extension in "mkv", "webm":
            self.assertEqual(read_output(
                "ffprobe", *self.convert(extension).input, "-of", "csv=p=0",
                "-show_entries", "chapter=start_time:chapter_tags=title"),
                b"0.000000,First act\n0.500000,Second act\n")

    def test_title_is_kept(self):
        self.give(uneven(head=chunk("tEXt", b"Title\0Sunrise")))
        for extension in VIDEOS:
            self.assertIn(b"=Sunrise", read_output(
                "ffprobe", *self.convert(extension).input, "-show_format"))


main()
