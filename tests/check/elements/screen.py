# SPDX-License-Identifier: LGPL-2.1-or-later
"""A workspace whose programs open windows, on a display of their own."""

import collections
import contextlib
import os
import shutil
import signal
import subprocess

from workspace import Workspace


class Screen(Workspace):
    def need(self, *programs):
        for program in programs:
            if not shutil.which(program):
                self.skipTest(f"{program} is not installed")

    def count_colors(self, *source):
        """Counts the pixels of a first frame by their nearest primary."""
        pixels = self.call("ffmpeg", "-v", "error", *source, "-frames:v", "1",
                           "-pix_fmt", "rgb24", "-f", "rawvideo", "-")
        bits = pixels.translate(bytes(value // 128 for value in range(256)))
        return collections.Counter(zip(bits[::3], bits[1::3], bits[2::3]))

    def start(self, command, **options):
        """Runs it, and all that it starts, until the test is over."""
        process = subprocess.Popen(
            command, cwd=self.folder, stdin=subprocess.DEVNULL,
            start_new_session=True, **options)

        def stop():
            with contextlib.suppress(ProcessLookupError), process:
                os.killpg(process.pid, signal.SIGTERM)

        self.addCleanup(stop)
        return process

    def open_window(self, *command, **variables):
        """Gives the process and the name of its display."""
        self.need("Xvfb", "dbus-run-session", command[0])
        # A reset after a screenshot would drop a client that is connecting.
        server = self.start(
            ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset",
             "-screen", "0", "800x600x24"], stdout=subprocess.PIPE)
        display = f":{int(server.stdout.readline())}"
        env = {name: value for name, value in os.environ.items()
               if not name.startswith(("XDG_", "WAYLAND_"))}
        env.update(DISPLAY=display, HOME=str(self.folder), GTK_A11Y="none",
                   XDG_RUNTIME_DIR=str(self.folder), NO_AT_BRIDGE="1",
                   GSETTINGS_BACKEND="memory", GIO_USE_VFS="local",
                   **variables)
        return self.start(["dbus-run-session", "--", *command],
                          env=env), display
