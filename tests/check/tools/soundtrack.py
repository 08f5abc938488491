# SPDX-License-Identifier: LGPL-2.1-or-later
"""The sound starts and ends with the video."""

from pathlib import Path

import numpy as np
from harness import (COLORS, VIDEOS, Case, main, mng, read_output, solid,
                     write_wav)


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


main()
