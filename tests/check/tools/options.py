# SPDX-License-Identifier: LGPL-2.1-or-later
"""What each of mng2video's options does."""

import os
from pathlib import Path

import numpy as np
from harness import (COLORS, VIDEOS, Case, Media, chunk, fields, main, mng,
                     noise, png_chunks, psnr, read_output, solid, uneven,
                     write_wav)


def enlarge(pixels, factor):
    return pixels.repeat(factor, 0).repeat(factor, 1)


class Pictures(Case):
    def test_fps(self):
        for extension in VIDEOS:
            media = self.convert(extension, "--fps", "30")
            self.assert_like(media.times, np.arange(81) / 30, 0.002)
            self.assert_shows(media, ((0, 0.1), (1, 0.5), (2, 0.1), (3, 2)))

    def test_fps_as_a_fraction_or_a_decimal(self):
        for rate in "5/2", "2.5":
            media = self.convert("mp4", "--fps", rate)
            self.assert_shows(media, ((0, 0.4), (1, 0.4), (3, 2)))

    def test_fps_repeats_pngs(self):
        self.tool("in.mng", "%d.png", "--fps", "10")
        self.assert_like(Media("%d.png").pictures()[:, 0, 0, :3],
                         np.repeat(COLORS, (1, 5, 1, 20), 0))

    def test_loop(self):
        self.give(mng([solid(color) for color in COLORS[:2]], [10, 30]))
        for extension in VIDEOS:
            self.assert_shows(self.convert(extension, "--loop", "3"),
                              ((0, 0.1), (1, 0.3)) * 3)

    def test_endless_file_is_played_once(self):
        self.give(uneven(head=fields("TERM", "BBII", 3, 0, 0, 0x7fffffff)))
        self.assertAlmostEqual(self.convert("mp4").duration, 2.7, places=2)

    def test_yuv_is_that_of_the_formula_at_any_scale(self):
        pixels = noise(42, 18)
        self.give(mng([pixels] * 2))
        for factor in 1, 2, 3, 4, 6:
            self.tool("-f", "in.mng", "out.y4m", f"--scale={factor}")
            red, green, blue, _ = enlarge(pixels, factor).transpose(2, 0, 1)
            luma = 0.299 * red + 0.587 * green + 0.114 * blue
            planes = [16 + luma * 219 / 255]
            for chroma in (blue - luma) / 1.772, (red - luma) / 1.402:
                blocks = chroma.reshape(9 * factor, 2, 21 * factor, 2)
                planes.append(128 + blocks.mean((1, 3)) * 224 / 255)
            expected = np.concatenate([plane.ravel() for plane in planes])
            self.assert_like(np.fromfile("out.y4m", np.uint8)[-expected.size:],
                             expected, 0.6)

    def test_yuv_is_made_before_an_even_scale_and_after_an_odd_one(self):
        self.give(mng([noise(42, 18)] * 2))
        for factor, decoded in (1, "I420"), (2, "Y444"), (3, "RGBA"):
            log = self.tool("-f", "in.mng", "out.y4m", f"--scale={factor}",
                            env={**os.environ, "GST_DEBUG": "mngdec:5"}).stderr
            self.assertRegex(log, f"downstream accepted .*{decoded}, .*42, ")

    def test_scale_repeats_pixels_exactly(self):
        pixels = noise(211, 7, opaque=False)
        self.give(mng([pixels]))
        for factor in 2, 3, 7:
            self.assert_like(self.convert("mkv", f"--scale={factor}")
                             .pictures(), [enlarge(pixels, factor)])

    def test_even_scale_keeps_colours_apart_in_mp4(self):
        pixels = solid(COLORS[0], 16, 16)
        pixels[::2, ::2] = pixels[1::2, 1::2] = (*COLORS[2], 255)
        self.give(mng([pixels]))
        self.assert_like(self.convert("mp4", "--scale=2").pictures()[0],
                         enlarge(pixels, 2), 30)

    def test_size_fits_the_picture(self):
        for size, expected in (("64x", (64, 48)), ("x12", (16, 12)),
                               ("100x30", (40, 30)), ("20x999", (20, 15))):
            self.assert_like(self.convert("mkv", f"--size={size}").pictures(),
                             [solid(color, *expected) for color in COLORS])
        self.assertEqual(self.convert("mp4", "--size=51x51").size, (50, 38))
        self.assertEqual(self.convert("mkv", "--size=x9", "--aspect=2:1").size,
                         (18, 9))

    def test_size_enlarges_sharply_and_shrinks_smoothly(self):
        pixels = solid((255, 0, 0), 64, 48)
        pixels[:, ::2] = (0, 255, 0, 0)
        self.give(mng([pixels]))
        large = self.convert("mkv", "--size=128").pictures()[0]
        self.assert_like(large[..., 3], enlarge(pixels, 2)[..., 3])
        # The hidden green does not come out.
        small = self.convert("mkv", "--size=16").pictures()[0]
        self.assert_like(small[:, 1:-1], solid((255, 0, 0, 128), 14, 12), 3)

    def test_quality(self):
        pixels = enlarge(noise(32, 24)[..., [0, 0, 0, 3]], 2)
        self.give(mng([pixels], rate=0))
        for extension in "mp4", "webm", "jpg":
            scores = [psnr(self.convert(extension, "--end=0.1", *args)
                           .pictures()[0], pixels)
                      for args in (["--quality=0"], [], ["--quality=100"])]
            self.assertTrue(all(np.diff(scores) > 1), (extension, scores))

    def test_background_overrides_the_files_advice(self):
        self.give(mng([solid((200, 0, 0, 51))],
                      head=fields("BACK", "3H", 0, 0xffff, 0)))
        for extension, color, expected in (
                ("mkv", "#0a64c8", (48, 80, 160)),
                ("mkv", "05f", (40, 68, 204)),
                ("mp4", "White", (244, 204, 204))):
            media = self.convert(extension, "--background", color)
            self.assert_like(media.pictures()[0], solid(expected),
                             1 if extension == "mkv" else 5)

    def test_thumbnail_fits_and_is_from_a_third_of_the_way(self):
        for size, expected in ((16, (16, 12)), (256, (32, 24)), (1, (1, 1))):
            self.tool("-f", f"--thumbnail={size}", "in.mng", "preview")
            self.assert_like(Media("preview").pictures(),
                             [solid(COLORS[3], *expected)], 1)

    def test_thumbnail_is_the_authors_choice(self):
        def frames(*priorities):
            return b"".join(fields("fPRI", "BB", *priority)
                            + png_chunks(solid(color)) for color, priority
                            in zip(COLORS[1:], priorities))

        icon = noise(9, 7, opaque=False)
        snapshot = (fields("DEFI", "HB", 1, 1) + png_chunks(icon)
                    + chunk("eXPI", b"\0\1thumbnail") + fields("DEFI", "H", 0))
        for tail, expected in (
                (frames((0, 5), (1, 100), (0, 105)), solid(COLORS[2])),
                (frames((0, 5), (0, 5), (0, 6)), solid(COLORS[3])),
                (snapshot + frames((0, 255)), icon)):
            self.give(mng([solid(COLORS[0])], head=fields("fPRI", "BB", 0, 0),
                          tail=tail))
            self.tool("-f", "--thumbnail=64", "in.mng", "preview")
            self.assert_like(Media("preview").pictures(), [expected])

    def test_fragment(self):
        self.assert_shows(self.convert("mkv", "--fragment=clock(0.5-1)"),
                          ((1, 0.1), (2, 0.1), (3, 0.3)))
        self.tool("in.mng", "one.png", "--fragment=frame(2)")
        self.assert_like(Media("one.png").pictures(), [solid(COLORS[2])])
        self.refuses('no part named "x"; it has no names', "in.mng", "x.apng",
                     "--fragment=x")
        self.refuses("takes a name", "in.mng", "x.apng", "--fragment=frame()",
                     status=2)
        self.assert_shows(
            self.convert("mp4", "--fragment=frames(1-2)", "--loop=2"),
            ((1, 0.5), (2, 0.1)) * 2)

    def test_thumbnail_of_a_tall_still(self):
        self.give(mng([solid((9, 99, 199, 77), 30, 300)], rate=0))
        self.tool("--thumbnail=100", "in.mng", "preview")
        self.assert_like(Media("preview").pictures(),
                         [solid((9, 99, 199, 77), 10, 100)], 1)


class Sound(Case):
    def test_is_in_step_and_ends_with_the_video(self):
        write_wav("in.wav", 5, 44100)
        for extension, codec in zip(VIDEOS, ("aac", "opus", "flac",
                                             "pcm_s16le")):
            media = self.convert(extension, "--audio=in.wav", "--start=0.4")
            samples = media.samples()
            self.assertEqual(media.audio["codec_name"], codec)
            self.assert_like(
                [np.argmax(abs(samples) > 6000) / 48000, len(samples) / 48000,
                 media.duration], [0.6, 2.3, 2.3], 0.05)

    def test_starts_on_the_right_sample(self):
        samples = np.random.default_rng(1).normal(0, 3000, 48000)
        samples = np.convolve(samples, np.ones(8) / 4, "same").astype("<i2")
        Path("in.raw").write_bytes(samples.tobytes())
        read_output(*"ffmpeg -v error -f s16le -ar 48000 -i in.raw in.wav"
                    .split())
        for extension in VIDEOS:
            media = self.convert(extension, "--audio=in.wav")
            match = np.correlate(media.samples()[8000:16000].astype(float),
                                 samples[10000:14000].astype(float))
            self.assertEqual(np.argmax(match), 2000, extension)
            self.assertEqual(media.times[0], 0, extension)

    def test_is_lossless_in_mkv_and_mov(self):
        samples = write_wav("in.wav", 5)
        for extension in "mkv", "mov":
            media = self.convert(extension, "--audio=in.wav", "--start=1",
                                 "--end=2")
            self.assert_like(media.samples(), samples[48000:96000])

    def test_of_any_layout(self):
        for channels, rate, codec in ((2, 96000, "pcm_s24le"),
                                      (6, 8000, "pcm_f32le"),
                                      (3, 12000, "pcm_u8")):
            read_output(*f"ffmpeg -v error -y -f lavfi -i sine=d=1:r={rate} "
                        f"-ac {channels} -c {codec} in.wav".split())
            for extension in VIDEOS:
                samples = self.convert(extension, "--audio=in.wav").samples()
                self.assertAlmostEqual(len(samples), 48000, delta=3100)
                self.assertGreater(samples.max(), 500)

    def test_may_end_first(self):
        write_wav("in.wav", 1.2)
        for extension in VIDEOS:
            media = self.convert(extension, "--audio=in.wav")
            self.assert_like([len(media.samples()) / 48000, media.duration],
                             [1.2, 2.7], 0.05)

    def test_of_a_killed_emulator_has_no_sizes(self):
        samples = write_wav("in.wav", 2)
        data = bytearray(Path("in.wav").read_bytes())
        data[4:8] = data[40:44] = bytes(4)
        Path("in.wav").write_bytes(data)
        self.assert_like(self.convert("mkv", "--audio=in.wav").samples(),
                         samples)

    def test_gives_a_still_its_length(self):
        write_wav("in.wav", 4.5)
        self.give(mng([solid(COLORS[0])], rate=0))
        self.assertEqual(len(self.convert("mp4", "--audio=in.wav").times), 45)

    def test_of_unknown_length_gives_a_still_its_length(self):
        write_wav("in.wav", 7)
        self.give(mng([solid(COLORS[0])], rate=0))
        for name, *args in ("in.mp3", "-q:a", "2", "-write_xing", "0"), (
                "in.aac",):
            read_output("ffmpeg", "-v", "error", "-i", "in.wav", *args, name)
            media = self.convert("mp4", "--audio", name)
            self.assert_like([media.duration, len(media.samples()) / 48000],
                             7, 0.1)


class Words(Case):
    def info(self, *args):
        return [" ".join(line.split()) for line in
                self.tool("--info", "in.mng", *args).stdout.splitlines()]

    def test_info(self):
        self.give(uneven(
            head=chunk("tEXt", b"Title\x00100%s \x1b[2Jsure")
            + fields("LOOP", "BI", 0, 2),
            tail=fields("ENDL", "B", 0) + chunk("tEXt", b"Author\0Nobody")))
        self.assertEqual(self.info(), [
            "Format: MNG", "Size: 32x24", "Frames: 8", "Duration: 5.400 s",
            "Frame rate: variable", "Delays: from 0.1 to 2 s", "Repeat: once",
            "Depth: 8 bits a sample", "Alpha: yes", "Features: loops",
            "Title: 100%s [2Jsure", "Author: Nobody"])
        self.assertEqual(os.listdir(), ["in.mng"])

    def test_info_on_a_rate_a_still_and_a_cut(self):
        self.give(mng([solid(COLORS[0])] * 3, [4] * 3))
        self.assertIn("Frame rate: 25", self.info())
        self.give(mng([solid(COLORS[0])], rate=0))
        self.assertIn("Duration: none (a still)", self.info())
        self.give(uneven()[:-40])
        self.assertIn("Frames: 3", self.info())
        self.assertRegex(self.info()[-1], "^Problem: .*at byte")

    def test_result_is_named_unless_quiet(self):
        self.assertEqual(self.tool("in.mng", "a.mkv").stdout,
                         "Wrote a.mkv: 32x24, 2.700 s\n")
        self.give(uneven()[:-40])
        result = self.tool("--quiet", "in.mng", "b.mkv")
        self.assertEqual(result.stdout + result.stderr, "")

    def test_wrong_command_lines(self):
        for option in ("--fps=0", "--fps=1/0", "--fps=1e2", "--fps=1001",
                       "--loop=0", "--loop=-1", "--scale=1.5", "--scale=",
                       "--start=-1", "--start=nan", "--start=", "--end=1:60",
                       "--end=0", "--background=#12345", "--background=plaid",
                       "--thumbnail=0", "--json", "--nonsense", "--size=x",
                       "--size=0x4", "--size=1x2x3", "--aspect=4:0",
                       "--aspect=wide", "--quality=101", "--quality=-1",
                       "--dispose=none", "--format=avi", "--loop=forever",
                       "--background=transparent"):
            self.refuses(option.split("=")[0], "in.mng", "out.mp4", option,
                         status=2)
        self.refuses("--help", status=2)
        self.refuses("--quality", "in.mng", "out.mkv", "--quality=9", status=2)
        self.refuses("--scale", "in.mng", "--size=9", "--scale=2", status=2)
        self.refuses(r"\.mp4, \.webm", "in.mng", "out.avi", status=2)
        self.refuses("sound", "in.mng", "out.png", "--audio=in.mng", status=2)

    def test_requests_that_the_input_cannot_meet(self):
        for pattern, *args in (("past its end", "--start=2.7"),
                               ("limit is 16384", "--scale=2000000000")):
            self.refuses(pattern, "in.mng", "out.mp4", *args)


main()
