# SPDX-License-Identifier: LGPL-2.1-or-later
"""The desktop's own programs find and use the entries that are installed."""

import glob
import hashlib
import os
import re
import shutil
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
from harness import (COLORS, TIMEOUT, TOOL, Case, Media, main, read_output,
                     solid)
from PIL import ImageGrab


class Desktop(Case):
    def setUp(self):
        super().setUp()
        self.home = Path("home").absolute()
        self.env = dict(os.environ, HOME=str(self.home), GIO_USE_VFS="local",
                        XDG_DATA_HOME=f"{self.home}/share",
                        XDG_CONFIG_HOME=f"{self.home}/config",
                        XDG_CACHE_HOME=f"{self.home}/cache")
        read_output(*"convert -size 64x48 xc:rgb(240,220,10) in.jng".split())

    def require(self, *programs):
        for program in programs:
            if not shutil.which(program):
                self.skipTest(f"{program} is not installed")

    def install(self, name, folder, installed, actual):
        """The entry names the program in this tree, not in the prefix."""
        entry = Path(os.environ["DESKTOP_ENTRIES"], name).read_text()
        path = re.search("^TryExec=(.*)", entry, re.M)[1]
        self.assertTrue(path.endswith(installed))
        target = self.home / "share" / folder / name
        target.parent.mkdir(parents=True)
        target.write_text(entry.replace(path, str(actual)))
        return target

    def start(self, *command, **options):
        process = subprocess.Popen(command, env=self.env, text=True,
                                   stdout=subprocess.PIPE,
                                   start_new_session=True, **options)

        def stop():
            try:
                os.killpg(process.pid, signal.SIGTERM)
            except ProcessLookupError:
                pass
            process.wait()
            process.stdout.close()

        self.addCleanup(stop)
        return process

    def run_program(self, *command):
        return subprocess.check_output(command, env=self.env, text=True,
                                       timeout=TIMEOUT)

    def wait_for(self, condition):
        deadline = time.monotonic() + TIMEOUT
        while not condition():
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.2)

    def test_tumbler_makes_thumbnails(self):
        self.require("dbus-daemon", "gdbus")
        if not glob.glob("/usr/share/dbus-1/services/*Tumbler.Thumbnailer1*"):
            self.skipTest("tumbler is not installed")
        self.install("mng2video.thumbnailer", "thumbnailers", "/mng2video",
                     TOOL)
        # Otherwise its own GStreamer thumbnailer could pass for ours.
        settings = self.home / "config/tumbler/tumbler.rc"
        settings.parent.mkdir(parents=True)
        settings.write_text("[GstThumbnailer]\nDisabled=true\n"
                            "[DesktopThumbnailer]\nDisabled=false\n")
        bus = self.start("dbus-daemon", "--session", "--print-address",
                         "--nofork", stderr=subprocess.DEVNULL)
        self.env["DBUS_SESSION_BUS_ADDRESS"] = bus.stdout.readline().strip()
        service = "org.freedesktop.thumbnails.Thumbnailer1"
        for name, kind in ("in.mng", "video/x-mng"), ("in.jng", "image/x-jng"):
            uri = Path(name).absolute().as_uri()
            self.run_program(
                "gdbus", "call", "--session", f"--timeout={TIMEOUT}", "--dest",
                service, "--object-path", "/" + service.replace(".", "/"),
                "--method", f"{service}.Queue", f"['{uri}']", f"['{kind}']",
                "normal", "foreground", "0")
            thumbnail = (self.home / "cache/thumbnails/normal"
                         / f"{hashlib.md5(uri.encode()).hexdigest()}.png")
            self.wait_for(thumbnail.exists)
            self.assert_like(Media(thumbnail).pictures()[0, :9, :9],
                             solid(COLORS[3], 9, 9), 5)

    def test_double_click_plays(self):
        self.require("gio", "update-desktop-database", "desktop-file-validate",
                     "Xvfb", "gst-play-1.0")
        script = Path(os.environ["DESKTOP_ENTRIES"], "gst-mng-play")
        player = Path("gst-mng-play").absolute()
        player.write_text(re.sub('"/.*/mng2video"', f'"{TOOL}"',
                                 script.read_text()))
        player.chmod(0o755)
        entry = self.install("gst-mng-play.desktop", "applications",
                             "/gst-mng-play", player)
        self.assertEqual(self.run_program("desktop-file-validate", entry), "")
        self.run_program("update-desktop-database", entry.parent)
        # gst-play-1.0 shows a film if there is no larger player, and a still
        # even if there is.
        os.mkdir("bin")
        os.symlink(shutil.which("gst-play-1.0"), "bin/gst-play-1.0")
        for name, path in ("in.mng", "bin"), ("in.jng", os.environ["PATH"]):
            server = self.start("Xvfb", "-displayfd", "1", "-noreset",
                                "-screen", "0", "200x200x24",
                                stderr=subprocess.DEVNULL)
            display = f":{server.stdout.readline().strip()}"
            self.env["DISPLAY"] = display
            self.start("env", f"PATH={path}", shutil.which("gio"), "open",
                       name, stderr=subprocess.DEVNULL)

            def shows_last_picture():
                screen = np.array(ImageGrab.grab(xdisplay=display), int)
                return (abs(screen - COLORS[3]).max(2) < 9).sum() >= 32 * 24

            self.wait_for(shows_last_picture)


main()
