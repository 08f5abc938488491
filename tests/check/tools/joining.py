# SPDX-License-Identifier: LGPL-2.1-or-later
"""--join: several inputs, and the files that follow each other in one."""

import json
import resource
import wave
import zlib
from pathlib import Path

import numpy as np
from harness import (COLORS, Case, Media, chunk, main, mng, noise, read_output,
                     recording, solid, uneven)


def write(name, *films):
    Path(name).write_bytes(b"".join(films))
    return name


def plain(index, ticks=10, width=32, height=24, **options):
    return mng([solid(COLORS[index], width, height)], [ticks], **options)


def write_level(name, levels, seconds, rate=48000):
    """A sound that stays at one level in each channel."""
    with wave.open(name, "wb") as out:
        out.setparams((len(levels), 2, rate, 0, "NONE", ""))
        out.writeframes(np.array(levels * round(seconds * rate), "<i2"))
    return f"--audio={name}"


def list_chapters(path):
    return [(float(each["start_time"]), float(each["end_time"]),
             each["tags"]["title"])
            for each in json.loads(read_output(
                "ffprobe", "-v", "error", "-of", "json", "-show_chapters",
                path))["chapters"]]


class Joining(Case):
    def join(self, name, *args):
        self.assertEqual(self.tool("-f", "--join", "-o", name, *args).stderr,
                         "")
        return Media(name)

    def test_inputs_and_their_files_follow_each_other(self):
        names = write("a.mng", plain(0), plain(1, 30)), write(
            "b.mng", plain(2, rate=0), plain(3, 1, rate=4))
        spans = (0, 0.1), (1, 0.3), (2, 3), (3, 0.25)
        self.assert_shows(self.join("o.y4m", *names), spans)
        self.assert_shows(
            self.join("o.mkv", "--loop=2", "--start=3.5", *names),
            ((3, 0.15), *spans))

    def test_picture_that_is_over_at_once_is_shown_in_a_video(self):
        self.assert_shows(
            self.join("o.y4m", write("a.mng", plain(0, 1, rate=1000)),
                      write("b.mng", plain(1))), ((0, 3), (1, 0.1)))

    def test_other_shape_is_fitted_between_bars(self):
        names = (write("a.mng", plain(0, 10, 16, 24)),
                 write("b.mng", plain(1, 20)))
        expected = solid((0, 0, 255))
        expected[:, 8:24] = solid(COLORS[0], 16, 24)
        self.assert_like(
            self.join("o.apng", "--background=blue", *names).pictures(),
            [expected, solid(COLORS[1])])

    def test_shrinking_is_warned_of(self):
        result = self.tool("--join", "-o", "o.y4m", "in.mng",
                           write("big.mng", plain(0, 10, 64, 48)))
        self.assertRegex(result.stderr, "big.mng.*64x48.*shrunk to 32x24")

    def test_chapters_and_texts(self):
        names = write("één.mng", plain(0, head=chunk("tEXt", b"Author\0A"))), (
            write("two.mng", plain(1, head=chunk("tEXt", b"Author\0B")),
                  plain(2, head=chunk("SAVE") + chunk("SEEK", b"boss"))))
        for name in "o.mp4", "o.mkv":
            self.join(name, *names)
            self.assertEqual(list_chapters(name), [
                (0, 0.1, "één"), (0.1, 0.2, "two"), (0.2, 0.3, "boss")])
            self.assertIn(b"A\nB", Path(name).read_bytes())

    def test_images_of_recordings_are_copied(self):
        pictures = [noise(32, 24, seed) for seed in range(4)]
        names = (write("a.mng", recording(pictures[:1], (32, 24), 59)),
                 write("b.mng", recording(pictures[1:2], (32, 24)),
                       recording(pictures[2:], (32, 24))))
        for name in "o.apng", "o.mov":
            self.assert_like(self.join(name, *names).pictures(), pictures)
            for pixels in pictures:
                self.assertIn(zlib.compress(b"".join(
                    b"\0" + row.tobytes() for row in pixels[..., :3]), 1),
                    Path(name).read_bytes())

    def test_each_sound_starts_with_its_input(self):
        names = [write(f"{i}.mng", plain(i)) for i in range(4)]
        sounds = (write_level("long.wav", [100], 1), "--audio=",
                  write_level("short.wav", [300], 0.05),
                  write_level("last.wav", [400], 1))
        self.assert_like(
            self.join("o.mov", *names, *sounds, "--audio-offset", "0.01")
            .samples(),
            np.repeat([0, 100, 0, 300, 0, 400],
                      [480, 4320, 5280, 2400, 2400, 4320]))

    def test_sounds_get_the_most_that_any_has(self):
        media = self.join("o.mov", "in.mng", "in.mng",
                          write_level("a.wav", [900], 3, 22050),
                          write_level("b.wav", [500, 700], 3))
        self.assertEqual((media.audio["channels"], media.audio["sample_rate"]),
                         (2, "48000"))
        self.assert_like(media.samples()[[48000, 144000]],
                         [900 * 0.5 ** 0.5, 600], 2)

    def test_damage_is_placed_in_its_input(self):
        first = plain(0)
        write("a.mng", first, plain(1, tail=chunk("ABCD")))
        offset = Path("a.mng").read_bytes().index(b"ABCD") - 4
        args = "--join", "-o", "o.y4m", "a.mng", "in.mng"
        self.refuses(f"a.mng.*ABCD.* {offset}", *args)
        self.tool(*args, "--start=0.3")
        write("a.mng", first, plain(1, head=chunk("ABCD")))
        self.refuses(f"a.mng: the file at byte {len(first)} cannot", *args,
                     "-f")

    def test_recording_that_was_cut_short_is_followed_by_the_next(self):
        result = self.tool("--join", "-o", "o.y4m",
                           write("cut.mng", uneven()[:-40]),
                           write("b.mng", plain(0)))
        self.assertRegex(result.stderr, r"\A.*warning: cut.*truncated.*\n\Z")
        self.assert_shows(Media("o.y4m"),
                          ((0, 0.1), (1, 0.5), (2, 0.1), (0, 0.1)))

    def test_input_with_no_picture_fails(self):
        data = bytearray(plain(0))
        data[data.index(b"IDAT") + 6] ^= 1
        self.refuses("bad.mng: no picture", "--join", "-o", "o.y4m",
                     write("bad.mng", data), "in.mng")

    def test_more_inputs_than_may_be_open(self):
        names = [write(f"{i}.mng", plain(i % 4, 1, rate=59))
                 for i in range(59)]
        self.tool("--join", "-o", "o.y4m", *names, preexec_fn=lambda:
                  resource.setrlimit(resource.RLIMIT_NOFILE, (40, 40)))
        self.assert_shows(Media("o.y4m"), [(i % 4, 1 / 59) for i in range(59)])

    def test_wrong_command_lines(self):
        sound = write_level("a.wav", [1], 0.1)
        join = "--join", "-o", "o.mov", "in.mng", "in.mng"
        for pattern, *args in (
                ("--output", "--join", "in.mng", "o.mov"),
                ("each of the 3", *join, "in.mng", sound, sound),
                ("name of a file", *join, "--audio=", "--audio="),
                ("only once", *join, "-", "-"),
                ("need --join", "in.mng", sound, sound),
                ("needs --audio", "in.mng", "--audio-offset=1")):
            self.refuses(pattern, *args, status=2)


main()
