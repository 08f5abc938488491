# SPDX-License-Identifier: LGPL-2.1-or-later
"""The plugin in gst-discoverer-1.0, gst-play-1.0 and gst-launch-1.0."""

import os
import re
import signal
import struct
import subprocess
import zlib
from pathlib import Path

from workspace import Workspace, main

RANKS = [{}, {"GST_PLUGIN_FEATURE_RANK": "mngdec:MARGINAL"}]


class Programs(Workspace):
    def test_discoverer_describes_an_animation(self):
        for rank in RANKS:
            text = self.call("gst-discoverer-1.0", "--verbose", "--toc",
                             "tagged.mng", env=rank).decode()
            self.assertEqual(len(re.findall(r"video #\d", text)), 1)
            for line in ["Width: 65", "Height: 49", "Frame rate: 10/1",
                         "Duration: 0:00:00.600000000", "Seekable: yes",
                         "title: Six frames", "title: Part 2",
                         "container format: Multiple-image Network Graphics",
                         "chapter: start: 0:00:00.300000000 "
                         "stop: 0:00:00.600000000"]:
                self.assertIn(line, text)

    def test_discoverer_calls_a_jng_an_image(self):
        for rank in RANKS:
            text = self.call("gst-discoverer-1.0", "--verbose", "still.jng",
                             env=rank).decode()
            self.assertRegex(text, r"video\(image\) #\d: image/x-jng")
            self.assertIn("Width: 16", text)

    def test_play(self):
        """Both files in turn, as a playlist."""
        for rank in RANKS:
            for options in [], ["--use-playbin3"]:
                with self.subTest(rank=rank, options=options):
                    self.call(
                        "gst-play-1.0", "--no-interactive", *options,
                        "--videosink=capsfilter caps=video/x-raw,format=RGBA "
                        "! multifilesink location=%d.rgba",
                        "tagged.mng", "still.jng", env=rank)
                    sizes = []
                    for frame in self.folder.glob("*.rgba"):
                        sizes.append(frame.stat().st_size)
                        frame.unlink()
                    self.assertEqual(sorted(sizes),
                                     [16 * 8 * 4] + [65 * 49 * 4] * 6)

    def interrupt(self, source, demuxer, sign):
        """Presses Ctrl-C at the sign, in a play that would never end."""
        line = (f"gst-launch-1.0 -e -m {source} ! mngdemux {demuxer} ! mngdec "
                "! fakesink sync=true")
        with subprocess.Popen(
                line.split(), cwd=self.folder, stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True,
                env={**os.environ, "LC_ALL": "C.UTF-8"}) as player:
            try:
                self.assertTrue(any(sign in text for text in player.stdout))
                player.send_signal(signal.SIGINT)
                report = player.communicate(timeout=60)[0]
            finally:
                player.kill()
        self.assertEqual(player.returncode, 0, report)
        self.assertIn("Got EOS from element", report)
        self.assertNotRegex(report, "WARNING|ERROR")

    def test_ctrl_c_ends_a_loop(self):
        for queue in "", "! queue":
            with self.subTest(queue=queue):
                self.interrupt(f"filesrc location=tagged.mng {queue}",
                               "loop-count=-1", "New clock")

    def test_ctrl_c_ends_a_wait(self):
        film = (self.folder / "tagged.mng").read_bytes()
        # After MHDR: each frame waits for the viewer, with no timeout.
        fram = b"FRAM" + struct.pack(">6BI", 1, 0, 0, 6, 0, 0, 0x7fffffff)
        (self.folder / "waits.mng").write_bytes(
            film[:48] + struct.pack(">I", len(fram) - 4) + fram
            + struct.pack(">I", zlib.crc32(fram)) + film[48:])
        for queue in "", "! queue":
            with self.subTest(queue=queue):
                self.interrupt(f"filesrc location=waits.mng {queue}",
                               "interactive=always", "mng-waiting")

    def test_memory_is_flat_in_a_stream(self):
        frame = (self.folder / "stream.frame").read_bytes()
        peaks = []
        with subprocess.Popen(
                "gst-launch-1.0 -q fdsrc ! mngdemux ! mngdec ! fakesink"
                .split(), stdin=subprocess.PIPE,
                stderr=subprocess.DEVNULL) as player:
            player.stdin.write((self.folder / "stream.head").read_bytes())
            for count in 200, 1800:
                for _ in range(count):
                    player.stdin.write(frame)
                status = Path(f"/proc/{player.pid}/status").read_text()
                peaks.append(int(re.search(r"VmHWM:\s*(\d+) kB", status)[1]))
        self.assertEqual(player.returncode, 0)
        self.assertLess(peaks[1] - peaks[0], 4096)


if __name__ == "__main__":
    main()
