# SPDX-License-Identifier: LGPL-2.1-or-later
"""What a job loads, and what it does if that is missing."""

import os
import re
import shutil
import subprocess
from pathlib import Path
from unittest import mock

import harness
from harness import COLORS, TOOL, VIDEOS, Case, Media, main, solid, write_wav
from PIL import Image

MODULE = Path(os.environ.get("MODULE", ""))
THUMBNAIL = "--thumbnail=16", "in.mng", "preview"
FFMPEG = r"/lib(av|sw)[a-z]+\.so"
CANNOT_LOAD = "needs FFmpeg, which cannot be loaded: .*"


def put(source, folder):
    Path(folder).mkdir(parents=True, exist_ok=True)
    return Path(shutil.copy(source, folder)).resolve()


class Loading(Case):
    def use(self, program):
        """A copy loses its way to libraries that are not the system's."""
        libraries = Path(os.environ["SYSTEM_PLUGINS"]).parent
        for patch in (
                mock.patch.object(harness, "TOOL", str(program)),
                mock.patch.dict(os.environ, LD_LIBRARY_PATH=str(libraries))):
            patch.start()
            self.addCleanup(patch.stop)

    def trace(self, *args, **variables):
        """The files that glibc starts in the job's own process."""
        with subprocess.Popen(
                [harness.TOOL, "--force", *args], stderr=subprocess.PIPE,
                stdout=subprocess.DEVNULL, text=True, errors="replace",
                env=dict(os.environ, LD_DEBUG="files", **variables)) as job:
            log = job.communicate(timeout=harness.TIMEOUT)[1]
        self.skip_if_not_built(log)
        self.assertEqual(job.returncode, 0, log[-2000:])
        files = "\n".join(
            re.findall(rf"(?m)^ *{job.pid}:\s*calling init: (.*)", log))
        self.assertIn("/libgstreamer-1.0.so", files)
        return files


class Registry(Loading):
    def setUp(self):
        super().setUp()
        patch = mock.patch.dict(os.environ, GST_REGISTRY_1_0="registry")
        patch.start()
        self.addCleanup(patch.stop)
        for name in "GST_PLUGIN_SYSTEM_PATH", "GST_PLUGIN_SYSTEM_PATH_1_0":
            os.environ.pop(name, None)

    def test_thumbnail_loads_one_plugin_and_fills_no_registry(self):
        self.assertEqual(re.findall(r"/libgst(\w+)\.so$",
                                    self.trace(*THUMBNAIL), re.M),
                         ["coreelements"])
        self.assertFalse(Path("registry").exists())

    def test_plugins_that_the_user_names_are_used(self):
        put(Path(os.environ["SYSTEM_PLUGINS"], "libgstcoreelements.so"), "own")
        self.assertIn("own/libgstcoreelements.so",
                      self.trace(*THUMBNAIL, GST_PLUGIN_SYSTEM_PATH_1_0="own"))
        self.assertTrue(Path("registry").exists())

    def test_registry_finds_a_plugin_that_has_moved(self):
        folder = os.environ["SYSTEM_PLUGINS"].encode()
        program = put(TOOL, "copy")
        data = program.read_bytes()
        self.assertIn(folder + b"/libgstcoreelements.so", data)
        program.write_bytes(data.replace(folder + b"/libgstcore",
                                         folder + b"/libgstgone"))
        self.use(program)
        self.tool(*THUMBNAIL)
        self.assertTrue(Path("registry").exists())


class WithModule(Loading):
    def setUp(self):
        if not MODULE.name:
            self.skipTest("built without libavcodec")
        super().setUp()
        write_wav("in.wav", 0.1)
        self.tool("in.mng", "in.mkv")


class Jobs(WithModule):
    def test_thumbnail_does_not_load_ffmpeg(self):
        self.assertIn("/libavcodec.so", self.trace("in.mng", "out.mov"))
        self.assertNotRegex(self.trace(*THUMBNAIL), FFMPEG)

    def test_only_video_input_loads_ffmpeg(self):
        first, second = (Image.fromarray(solid(color)).convert("RGB")
                         for color in COLORS[:2])
        for name in "in.png", "in.jpg":
            first.save(name)
        self.tool("in.png", "in.jng")
        for name in "in.apng", "in.gif", "in.webp":
            first.save(name, save_all=True, append_images=[second])
        for kind in "mng", "jng", "png", "jpg", "apng", "gif", "webp":
            with self.subTest(kind):
                self.assertNotRegex(self.trace(f"in.{kind}", "-o", "out.mng"),
                                    FFMPEG)
        self.assertIn("/libavformat.so", self.trace("in.mkv", "out.mng"))


class Faults(WithModule):
    def assert_only_ffmpeg_fails(self, why):
        for kind in VIDEOS:
            Path(f"old.{kind}").write_text("kept")
            self.refuses(f"writing .{kind} {CANNOT_LOAD}{why}", "--force",
                         "in.mng", f"old.{kind}")
        self.refuses(CANNOT_LOAD + why, "--format=mkv", "--output-dir=new",
                     "--audio=in.wav", "in.mng")
        self.refuses(f"in.mkv: .*{CANNOT_LOAD}{why}", "in.mkv", "out.mng")
        self.tool("--force", *THUMBNAIL)
        self.assertEqual(Media("preview").size, (16, 12))
        self.tool("--force", "in.mng", "out.apng")
        self.tool("--force", "out.apng", "again.mng")
        self.assertNotRegex(self.tool("--help").stdout,
                            r"\.mp4 .*not in this build")

    def test_missing_module(self):
        self.use(put(TOOL, "copy"))
        # Neither the current folder nor a search path stands in.
        for folder in ".", "module":
            put(MODULE, folder)
        os.environ["LD_LIBRARY_PATH"] += f":.:{MODULE.parent}"
        self.assert_only_ffmpeg_fails(
            f"copy/module/{MODULE.name}.*No such file")

    def test_missing_library(self):
        self.use(put(TOOL, "copy"))
        put(MODULE, "copy/module").write_bytes(
            MODULE.read_bytes().replace(b"libavcodec.so", b"libavabsent.s"))
        self.assert_only_ffmpeg_fails("libavabsent")

    def test_missing_function(self):
        self.use(put(TOOL, "copy"))
        put(MODULE, "copy/module").write_bytes(MODULE.read_bytes().replace(
            b"av_write_trailer", b"av_write_nothing"))
        self.assert_only_ffmpeg_fails("av_write_nothing")

    def test_module_of_another_build(self):
        self.use(put(TOOL, "copy"))
        module = put(MODULE, "copy/module")
        self.tool("in.mng", "out.mov")
        other, count = re.subn(rb"(?<=mng2video build )\d", b"x",
                               MODULE.read_bytes())
        self.assertGreater(count, 0)
        for data in other, b"":
            module.write_bytes(data)
            self.assert_only_ffmpeg_fails("is not of this build")


class Installed(WithModule):
    def setUp(self):
        super().setUp()
        self.bin, self.lib = (
            Path("stage" + folder)
            for folder in os.environ["INSTALLED_FOLDERS"].split(":"))
        self.module = put(MODULE, self.lib)

    def test_staged_tree_through_a_link(self):
        program = put(os.environ["INSTALLED_MNG2VIDEO"], self.bin)
        put(MODULE, self.bin / "module")
        Path("video2mng").symlink_to(program)
        self.use("./video2mng")
        self.assertEqual(
            [Path(file).resolve()
             for file in self.trace("in.mkv", "out.mng").splitlines()
             if file.endswith(MODULE.name)], [self.module])

    def test_uninstalled_program_takes_no_installed_module(self):
        self.use(put(TOOL, self.bin))
        self.refuses(CANNOT_LOAD + "No such file", "in.mng", "out.mov")


main()
