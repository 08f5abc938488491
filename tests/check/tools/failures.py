# SPDX-License-Identifier: LGPL-2.1-or-later
"""A failure is reported, and leaves no broken file."""

import os
import resource
import subprocess
from pathlib import Path

from harness import (ANIMATIONS, FINDING_LEAKS, TIMEOUT, TOOL, VIDEOS, Case,
                     Media, chunk, main, mng, noise, uneven, write_wav)
from PIL import Image

FORMATS = (*VIDEOS, *ANIMATIONS, "y4m", "png", "jpg", "mng", "jng")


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
            self.refuses("in.mng.*WHAT", "--force", "in.mng", "-o", name)

    def test_part_before_an_error_can_be_saved(self):
        self.give(uneven(tail=chunk("WHAT")))
        self.assert_shows(self.convert("mp4", "--end=0.6"),
                          ((0, 0.1), (1, 0.5)))

    def test_cut_recording_converts_with_one_warning(self):
        self.give(uneven()[:-40])
        self.assertRegex(self.tool("in.mng", "out.mp4").stderr,
                         r"\A.*warning: in.mng.*truncated.*\n\Z")
        self.assert_shows(Media("out.mp4"), ((0, 0.1), (1, 0.5), (2, 0.1)))

    def test_damaged_webp_alpha_is_not_taken_for_lack_of_memory(self):
        """Newer versions of libwebp give one status for both."""
        first, *rest = (Image.new("RGBA", (16, 16), (80 * n, 0, 0, 128))
                        for n in range(3))
        first.save("a.webp", save_all=True, append_images=rest, duration=100)
        data = bytearray(Path("a.webp").read_bytes())
        second = data.index(b"ALPH", data.index(b"ALPH") + 4)
        data[second + 8] |= 3  # a compression method that does not exist
        Path("a.webp").write_bytes(data)
        self.assertIn("frame 1 is damaged",
                      self.tool("-f", "a.webp", "in.mng").stderr)
        self.assertAlmostEqual(self.convert("mov").duration, 0.3, delta=0.002)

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
        # Lets GStreamer write its registry first, if that is used.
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

    def test_plugin_that_the_registry_loads_is_no_obstacle(self):
        os.mkdir("plugins")
        Path("plugins/libgstcoreelements.so").symlink_to(
            Path(os.environ["SYSTEM_PLUGINS"], "libgstcoreelements.so"))
        # The second registry cannot be written.
        for registry in "registry", "in.mng/registry":
            self.tool("--force", "in.mng", "out.apng", env=dict(
                os.environ, GST_PLUGIN_SYSTEM_PATH_1_0="plugins",
                GST_REGISTRY_1_0=registry, GST_REGISTRY_FORK="no"))


main()
