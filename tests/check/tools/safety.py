# SPDX-License-Identifier: LGPL-2.1-or-later
"""mng2video harms no file, and leaves none that is broken."""

import os
import pty
import re
import resource
import select
import signal
import subprocess
from pathlib import Path

from harness import (ANIMATIONS, COLORS, FINDING_LEAKS, TIMEOUT, TOOL, VIDEOS,
                     Case, Media, chunk, lengthy, main, mng, noise, solid,
                     uneven, write_wav)
from PIL import Image, ImageSequence

FORMATS = (*VIDEOS, *ANIMATIONS, "y4m", "png", "jpg")


class Files(Case):
    def test_overwrites_only_with_force(self):
        Path("out.mp4").write_text("precious")
        self.refuses("--force", "in.mng", "out.mp4")
        self.assertEqual(self.convert("mp4").size, (32, 24))

    def test_force_keeps_the_permissions(self):
        for name in "out.mp4", "out-0002.png":
            Path(name).touch(0o600)
        self.tool("-f", "in.mng", "out.mp4", umask=0o022)
        self.tool("-f", "in.mng", "out.png", umask=0o022)
        self.assertEqual([os.stat(name).st_mode & 0o777 for name in (
            "out.mp4", "out-0001.png", "out-0002.png")], [0o600, 0o644, 0o600])

    def test_any_file_of_a_sequence_is_in_the_way(self):
        for name in "out-0005.png", "out-5.png", "out-x.png":
            Path(name).write_text("precious")
        self.refuses("out-0005.png.*--force", "in.mng", "out.png")
        self.assertIn("left from before",
                      self.tool("-f", "in.mng", "out.png").stderr)
        self.tool("in.mng", "out-%03d.png")

    def test_never_overwrites_an_input(self):
        write_wav("sound.mkv", 1)
        os.link("in.mng", "hard.mp4")
        os.link("in.mng", "out-0003.png")
        os.symlink("in.mng", "soft.mp4")
        for args in (("hard.mp4", "./hard.mp4"), ("in.mng", "hard.mp4"),
                     ("in.mng", "soft.mp4"), ("in.mng", "out.png"),
                     ("in.mng", "in.mng", "--thumbnail=8"),
                     ("in.mng", "sound.mkv", "--audio=sound.mkv")):
            self.refuses("never overwritten", "--force", *args)

    def test_any_name_works(self):
        for name in ("a b ! 'c' \"d\" %s%n", "100%done", "-é:\\,=",
                     "\udcff\n"):
            os.mkdir(name)
            path = f"{name}/{name}"
            Path(f"{path}.mng").write_bytes(uneven())
            write_wav(f"{path}.wav", 1)
            self.tool(f"--audio={path}.wav", "--", f"{path}.mng",
                      f"{path}.mp4")
            self.tool("--", f"{path}.mng", f"{path}.png")
            self.assertCountEqual(os.listdir(name), [name + end for end in (
                ".mng", ".wav", ".mp4", "-0001.png", "-0002.png", "-0003.png",
                "-0004.png")])
            os.rename(f"{path}.mp4", "out.mp4")
            self.assertAlmostEqual(Media("out.mp4").duration, 2.7, places=2)

    def test_names_in_messages_carry_no_terminal_codes(self):
        self.refuses(r": \?\[2J: No such file", "\x1b[2J", "out.mp4")


class Failures(Case):
    def test_sanitized_build_finds_no_leak(self):
        write_wav("in.wav", 1)
        for status, *args in ((0, "--info"), (0, "out.png", "--scale=2"),
                              (0, "out.mp4", "--audio=in.wav"), (1, "out.png"),
                              (0, "preview", "--thumbnail=8"), (0, "out.apng"),
                              (0, "out.gif"), (0, "out.webp"), (0, "out.jpg"),
                              (0, "out.mov"), (0, "out.y4m")):
            self.tool("in.mng", *args, status=status, env=FINDING_LEAKS)
        self.tool("in.mng", "out.webm", "--fps=100", env=FINDING_LEAKS)

    def test_unusable_paths(self):
        os.mkdir("folder.mp4")
        self.refuses("No such file", "none.mng", "out.mp4")
        self.refuses("No such file", "in.mng", "none/out.mp4")
        self.refuses("No such file", "in.mng", "out.mp4", "--audio=none.wav")
        self.refuses("not a regular file", "folder.mp4", "out.mp4")
        self.refuses("not a regular file", "-f", "in.mng", "folder.mp4")

    def test_input_that_is_no_animation(self):
        for data in b"", b"Dear reader, this is text.", uneven()[:60]:
            self.give(data)
            self.refuses("in.mng: cannot be played", "in.mng", "out.mp4")
            self.refuses("in.mng: cannot be played", "--info", "in.mng")

    def test_a_second_file_in_the_input_is_named(self):
        first = uneven()
        self.give(first + mng([noise(8, 8)] * 2))
        self.assertRegex(self.tool("in.mng", "out.apng").stderr,
                         f"warning.*another file follows at byte {len(first)}")
        self.assertEqual(len(Media("out.apng").pictures()), 4)

    def test_sound_that_is_none(self):
        Path("text").write_text("Dear reader, this is text.")
        Path("empty").touch()
        self.convert("mkv")
        for name in "text", "empty", "out.mkv":
            self.refuses(f"{name}: no sound", "in.mng", "out.mp4", "--audio",
                         name)

    def test_late_error_spares_the_old_output(self):
        self.give(uneven(tail=chunk("WHAT")))
        for name in (f"out.{extension}" for extension in FORMATS):
            Path(name).write_text("precious")
            self.refuses("in.mng.*WHAT", "--force", "in.mng", name)

    def test_part_before_an_error_can_be_saved(self):
        self.give(uneven(tail=chunk("WHAT")))
        self.assert_shows(self.convert("mp4", "--end=0.6"),
                          ((0, 0.1), (1, 0.5)))

    def test_cut_recording_converts_with_one_warning(self):
        self.give(uneven()[:-40])
        self.assertRegex(self.tool("in.mng", "out.mp4").stderr,
                         r"\A.*warning: in.mng.*truncated.*\n\Z")
        self.assert_shows(Media("out.mp4"), ((0, 0.1), (1, 0.5), (2, 0.1)))

    def test_output_that_falls_short_of_the_plan(self):
        self.give(mng([noise(128, 96)] * 200, rate=10))
        with subprocess.Popen([TOOL, "--format=y4m", "in.mng", "-"],
                              stdout=subprocess.PIPE,
                              stderr=subprocess.PIPE) as process:
            self.addCleanup(process.kill)
            # The plan is made, and the full pipe holds the conversion back.
            process.stdout.read(1000)
            os.truncate("in.mng", os.path.getsize("in.mng") * 3 // 4)
            _, errors = process.communicate(timeout=TIMEOUT)
        self.assertRegex(errors, b"came out as .* instead of .* in 20.000 s")
        self.assertEqual(process.returncode, 1)

    def test_failed_write(self):
        def limit():
            resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))

        self.give(mng([noise(96, 96, seed) for seed in range(5)]))
        # Lets GStreamer write its registry first.
        self.convert("mkv")
        for extension in FORMATS:
            self.refuses(f"new.{extension}: ", "in.mng", f"new.{extension}",
                         preexec_fn=limit)

    def test_missing_element_is_named_with_its_package(self):
        os.mkdir("plugins")
        Path("plugins/libgstcoreelements.so").symlink_to(
            Path(os.environ["SYSTEM_PLUGINS"], "libgstcoreelements.so"))
        env = dict(os.environ, GST_PLUGIN_SYSTEM_PATH_1_0="plugins",
                   GST_REGISTRY_1_0="registry")
        self.assertRegex(self.tool("in.mng", "out.mp4", "--audio=in.mng",
                                   status=1, env=env).stderr,
                         "decodebin.*1.0-plugins-base")
        self.assertCountEqual(os.listdir(), ["in.mng", "plugins", "registry"])


class Terminal(Case):
    def start(self, *args):
        self.screen, terminal = pty.openpty()
        self.addCleanup(os.close, self.screen)
        process = subprocess.Popen([TOOL, "in.mng", *args], stderr=terminal,
                                   stdout=terminal)
        os.close(terminal)
        self.addCleanup(process.wait)
        self.addCleanup(process.kill)
        return process

    def read_until(self, pattern):
        """Or until the program ends."""
        text = ""
        while not re.search(pattern, text):
            self.assertTrue(select.select([self.screen], [], [], TIMEOUT)[0])
            try:
                text += os.read(self.screen, 4096).decode()
            except OSError:
                break
        return text

    def interrupt(self, number, *args):
        self.give(lengthy())
        process = self.start(*args)
        progress = r"\r[\d:]+ of 3:20:00 \(\d+%\), [\d:]+ left"
        text = self.read_until(progress)
        self.skip_if_not_built(text)
        self.assertRegex(text, progress)
        process.send_signal(number)
        self.assertIn("interrupted", self.read_until("Wrote.*\n"))
        self.assertEqual(process.wait(TIMEOUT), 128 + number)

    def test_progress_and_ctrl_c(self):
        write_wav("in.wav", 600, 16000)
        for extension in VIDEOS:
            self.interrupt(signal.SIGINT, f"out.{extension}", "--audio=in.wav")
            media = Media(f"out.{extension}")
            length = len(media.pictures()) / 25
            self.assertGreater(length, 0)
            self.assertAlmostEqual(media.duration, length, delta=0.3)
            self.assert_like(media.times,
                             [n / 25 for n in range(len(media.times))], 0.002)
        self.assertEqual(len(os.listdir()), 2 + len(VIDEOS))

    def test_ctrl_c_leaves_a_whole_animation(self):
        for extension in ANIMATIONS:
            self.interrupt(signal.SIGINT, f"out.{extension}")
            with Image.open(f"out.{extension}") as image:
                count = image.n_frames
                self.assertEqual(
                    sum(bool(frame.load())
                        for frame in ImageSequence.Iterator(image)), count)
                self.assertGreater(count, 0)

    def test_second_ctrl_c_ends_a_write_that_blocks(self):
        # One frame is larger than a pipe's buffer.
        with subprocess.Popen([TOOL, "--format=y4m", "--scale=60", "in.mng",
                               "-"], stdout=subprocess.PIPE,
                              stderr=subprocess.PIPE) as process:
            self.addCleanup(process.kill)
            process.stdout.read(1000)
            for _ in range(TIMEOUT):
                process.send_signal(signal.SIGINT)
                if select.select([process.stderr], [], [], 1)[0]:
                    break
            self.assertIn(b"interrupted again", process.stderr.read())
        self.assertEqual(process.returncode, 128 + signal.SIGINT)

    def test_ctrl_c_inside_a_very_long_frame(self):
        # Too many repeats for any machine to write in time.
        self.give(mng([solid(color, 1024, 1024) for color in COLORS[:2]],
                      [0x7ffffffe, 1], rate=1))
        for extension in "gif", "mov":
            process = self.start(f"out.{extension}")
            text = self.read_until("left")
            self.skip_if_not_built(text)
            process.send_signal(signal.SIGINT)
            self.assertIn("interrupted", self.read_until("Wrote.*\n"))
            self.assertEqual(process.wait(TIMEOUT), 128 + signal.SIGINT)
            self.assertLess(Media(f"out.{extension}").duration, 1e9)

    def test_termination_leaves_whole_pngs(self):
        self.interrupt(signal.SIGTERM, "%d.png")
        self.assertEqual(len(Media("%d.png").pictures()),
                         len(os.listdir()) - 1)

    def test_quiet_shows_no_progress(self):
        self.give(lengthy())
        process = self.start("out.apng", "--quiet", "--end=60")
        self.assertEqual(self.read_until("."), "")
        self.assertEqual(process.wait(TIMEOUT), 0)


main()
