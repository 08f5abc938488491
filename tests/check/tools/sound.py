# SPDX-License-Identifier: LGPL-2.1-or-later
"""The time and the channels of mng2video's sound, from many kinds of file."""

import json
import subprocess
import wave
from pathlib import Path

import numpy as np
from harness import VIDEOS, Case, main, read_output

RATE = 48000
FFMPEG = "ffmpeg", "-v", "error", "-y"


def write_wav(path, samples, rate=RATE):
    """Plain PCM with no channel mask, as MAME writes it."""
    with wave.open(path, "wb") as out:
        out.setparams((samples.shape[1], 2, rate, 0, "NONE", ""))
        out.writeframes(samples.astype("<i2").tobytes())


def hiss(seconds, rate=RATE):
    """It never repeats, so any piece of it tells its own time."""
    noise = np.random.default_rng(1).normal(0, 3000, int(seconds * rate))
    return np.convolve(noise, np.ones(8) / 4, "same")[:, None].astype("<i2")


def pitch(channel):
    """The fourth is low enough for a subwoofer."""
    return 60 if channel == 3 else 400 + 200 * channel


def tones(count):
    time = np.arange(RATE // 2)[:, None] / RATE
    pitches = [pitch(channel) for channel in range(count)]
    return (8000 * np.sin(2 * np.pi * time * pitches)).astype("<i2")


def decode(path, *args):
    return np.frombuffer(read_output(
        *FFMPEG, "-i", path, "-vn", *args, "-f", "s16le", "-"), "<i2")


def mono(path):
    return decode(path, "-ac", "1", "-ar", str(RATE)).astype(float)


def describe(path):
    return json.loads(read_output(
        "ffprobe", "-v", "error", "-select_streams", "a", "-show_streams",
        "-of", "json", path))["streams"][0]


def gains(path, count):
    """How loud each of `count` tones is, in a row for each speaker."""
    samples = decode(path).reshape(-1, describe(path)["channels"])
    spectrum = abs(np.fft.rfft(samples[RATE // 10:][:RATE // 4], axis=0))
    return spectrum[[pitch(channel) // 4 for channel in range(count)]].T / (
        8000 * RATE / 8)


class Timing(Case):
    def assert_on_time(self, actual, at, source, source_at):
        piece = source[round(source_at * RATE):][:4000]
        first = round(at * RATE) - 2400
        match = np.correlate(actual[first:first + 8800], piece)
        self.assertGreater(match.max(), 0.5 * piece @ piece)
        self.assertLess(abs(np.argmax(match) - 2400), 0.002 * RATE)

    def write(self, name, *args, extension="mkv"):
        result = self.tool("-f", "in.mng", f"out.{extension}", "--audio", name,
                           *args)
        return mono(f"out.{extension}"), result.stderr

    def test_of_each_source_with_and_without_a_start(self):
        write_wav("in.wav", hiss(3, 44100), 44100)
        # The last three do not say what their encoder put in front, so their
        # time is that of their decoded samples.
        names = ("in.flac", "in.ogg", "in.opus", "in.mp3", "in.m4a", "in.webm",
                 "in.aac", "in.ts", "aac.ts")
        read_output(*FFMPEG, "-i", "in.wav", *names[:-1], "-c", "aac",
                    names[-1])
        original = mono("in.wav")
        for number, name in enumerate(("in.wav", *names)):
            source = mono(name) if name in names[-3:] else original
            for start, extension in (0, "mkv"), (1.2, VIDEOS[number % 4]):
                with self.subTest(name=name, start=start):
                    actual, errors = self.write(name, f"--start={start}",
                                                extension=extension)
                    self.assertEqual(errors, "")
                    for at in 0.1, 1.1:
                        self.assert_on_time(actual, at, source, start + at)

    def test_end_of_aac_is_not_lost(self):
        write_wav("in.wav", hiss(0.25))
        read_output(*FFMPEG, "-i", "in.wav", "in.m4a")
        self.assertGreater(self.write("in.m4a")[0][11900:12000].std(), 500)

    def test_part_after_the_end_of_the_sound_is_silent(self):
        write_wav("in.wav", hiss(1))
        actual, errors = self.write("in.wav", "--start=1.5", "--end=2")
        self.assertRegex(errors, r"\A.*warning.*sound ends before.*\n\Z")
        self.assert_like(actual, np.zeros(RATE // 2))

    def test_late_start_and_gap_are_filled_with_silence(self):
        write_wav("in.wav", hiss(3))
        read_output(*FFMPEG, "-f", "lavfi", "-i", "color=s=16x16:d=1", "-i",
                    "in.wav", "-af", r"asetpts=PTS+(0.25+gte(T\,1)*0.5)/TB",
                    "-c:v", "ffv1", "-c:a", "pcm_s16le", "in.mkv")
        actual, _ = self.write("in.mkv")
        self.assert_on_time(actual, 0.5, mono("in.wav"), 0.25)
        self.assert_on_time(actual, 2.25, mono("in.wav"), 1.5)
        self.assertFalse(actual[:11000].any() or actual[66000:78000].any())

    def test_damage_does_not_shift_what_follows(self):
        write_wav("in.wav", hiss(3))
        read_output(*FFMPEG, "-i", "in.wav", "in.m4a")
        data = bytearray(Path("in.m4a").read_bytes())
        data[5000:5400] = b"\xa5" * 400
        Path("in.m4a").write_bytes(data)
        actual, errors = self.write("in.m4a")
        self.assertRegex(errors, r"\A.*warning: in.m4a.*damaged\n\Z")
        self.assert_on_time(actual, 2, mono("in.wav"), 2)

    def test_stream_may_change_its_rate_and_channels(self):
        write_wav("in.wav", hiss(1))
        read_output(*FFMPEG, "-i", "in.wav", "a.aac", "-ar", "32000", "-ac",
                    "2", "b.aac")
        Path("in.aac").write_bytes(Path("a.aac").read_bytes()
                                   + Path("b.aac").read_bytes())
        actual, _ = self.write("in.aac")
        self.assert_on_time(actual, len(mono("a.aac")) / RATE + 0.5,
                            mono("b.aac"), 0.5)

    def test_what_only_gstreamer_reads(self):
        samples = hiss(2)
        write_wav("in.wav", samples)
        # No program but GStreamer looks for a WAV behind an APE tag.
        item = (1).to_bytes(8, "little") + b"Title\0T"
        ends = [b"APETAGEX" + np.array(
            [2000, len(item) + 32, 1, flags, 0, 0], "<u4").tobytes()
            for flags in (0xa0000000, 0x80000000)]
        Path("tagged").write_bytes(item.join(ends)
                                   + Path("in.wav").read_bytes())
        if subprocess.run(["ffprobe", "tagged"],
                          capture_output=True).returncode == 0:
            self.skipTest("this FFmpeg reads it")
        self.assert_like(self.write("tagged", "--start=0.5")[0],
                         samples[RATE // 2:, 0])


class Channels(Case):
    def write(self, extension):
        name = f"out.{extension}"
        result = self.tool("-f", "in.mng", name, "--audio=in.wav", "--end=0.5")
        self.assertEqual(result.stderr, "")
        return name

    def give_layout(self, layout, count):
        Path("in.raw").write_bytes(tones(count).tobytes())
        read_output(*FFMPEG, "-f", "s16le", "-ar", str(RATE), "-ch_layout",
                    layout, "-i", "in.raw", "in.wav")

    def test_unnamed_speakers_are_kept_in_mov_and_matroska(self):
        for count in 6, 9:
            write_wav("in.wav", tones(count))
            for extension in "mov", "mkv":
                name = self.write(extension)
                self.assertEqual(
                    describe(name).get("channel_layout", "unknown"), "unknown")
                self.assert_like(decode(name), tones(count).ravel())

    def test_unnamed_speakers_are_mixed_to_stereo(self):
        for count in 3, 6, 16:
            write_wav("in.wav", tones(count))
            expected = np.array([np.arange(count) % 2 == side
                                 for side in (0, 1)], float)
            if count % 2:
                expected[:, -1] = 0.5 ** 0.5
            for extension in "mp4", "webm":
                self.assert_like(
                    gains(self.write(extension), count) * expected[0].sum(),
                    expected, 0.15)

    def test_stated_layout_is_kept_in_mov_and_matroska(self):
        for layout, count in (("3.0", 3), ("quad", 4),
                              ("5.1(side)", 6), ("7.1+TFL+TFR", 10)):
            self.give_layout(layout.replace("7.1", "FL+FR+FC+LFE+BL+BR+SL+SR"),
                             count)
            for extension in "mov", "mkv":
                with self.subTest(layout=layout, extension=extension):
                    name = self.write(extension)
                    self.assertEqual(describe(name)["channel_layout"],
                                     describe("in.wav")["channel_layout"])
                    self.assert_like(decode(name), tones(count).ravel())

    def test_stated_speakers_keep_their_places(self):
        # With the index of each channel in the layout that is written.
        for extension, layout, written, places in (
                ("mp4", "3.0", "3.0", range(3)),
                ("webm", "3.0", "3.0", range(3)),
                ("mp4", "quad", "5.0", (0, 1, 3, 4)),
                ("webm", "5.0(side)", "5.0", range(5)),
                ("mp4", "5.1(side)", "5.1", range(6)),
                ("webm", "3.1", "5.1", range(4)),
                ("webm", "6.1", "6.1", range(7)),
                ("mp4", "7.1", "7.1", range(8))):
            with self.subTest(layout=layout, extension=extension):
                self.give_layout(layout, len(places))
                name = self.write(extension)
                facts = describe(name)
                self.assertEqual(facts["channel_layout"], written)
                self.assert_like(gains(name, len(places)),
                                 np.eye(facts["channels"])[:, places], 0.15)

    def test_speaker_that_the_codec_lacks_goes_to_its_neighbours(self):
        self.give_layout("6.1", 7)
        expected = np.eye(8)[:, (0, 1, 2, 3, 4, 6, 7)]
        expected[4:6, 4] = 0.5 ** 0.5
        self.assert_like(gains(self.write("mp4"), 7), expected, 0.15)


main()
