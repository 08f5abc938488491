# SPDX-License-Identifier: LGPL-2.1-or-later
"""Applications show the right picture, by screenshots under Xvfb or Weston.

The file has a red square among transparent pixels whose colour is green, and
an advisory blue background. No application may ever show the green.
"""

import io
import os
import re
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
from PIL import Image
from screen import Screen
from workspace import has_element, main

MEDIA_FILE = """
import sys, gi
gi.require_version("Gtk", "4.0")
from gi.repository import GLib, Gtk
Gtk.init()
media = Gtk.MediaFile.new_for_filename(sys.argv[1])
window = Gtk.Window(child=Gtk.Picture.new_for_paintable(media),
                    default_width=320, default_height=240)
media.play()
window.present()
GLib.MainLoop().run()
"""
RED, GREEN, BLUE, WHITE = (1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 1, 1)
# In pixels: more than any icon, and less than the square.
MUCH = 5000


def read_stored_images(path):
    return [Image.open(io.BytesIO(b"\x89PNG\r\n\x1a\n" + chunks))
            .convert("RGBA") for chunks in re.findall(
                b"....IHDR.*?IEND....", path.read_bytes(), re.S)]


class Applications(Screen):
    def check_colors(self, colors, background):
        """The square is a quarter of the picture."""
        self.assertGreater(colors[RED], MUCH)
        self.assertGreater(colors[background], 2 * colors[RED])
        for wrong in {GREEN, BLUE} - {background}:
            self.assertLess(colors[wrong], MUCH, wrong)

    def check_window(self, background, *command):
        player, display = self.open_window(*command)
        self.check_screen(background, player, lambda: self.count_colors(
            "-f", "x11grab", "-i", display))

    def check_screen(self, background, player, take_screenshot):
        deadline = time.monotonic() + 120
        while True:
            colors = take_screenshot()
            # A screenshot may catch a picture that is half drawn.
            if (MUCH < colors[RED] < colors[background] / 2
                    or time.monotonic() > deadline):
                break
            self.assertIsNone(player.poll(), "it has ended")
            time.sleep(0.5)
        self.check_colors(colors, background)

    def play_into(self, sink):
        """Gives the command."""
        if not has_element(sink.split()[0]):
            self.skipTest(f"{sink} is not installed")
        return ("gst-launch-1.0 filesrc location=square.mng "
                f"! decodebin ! videoconvert ! {sink}").split()

    def check_sink(self, sink):
        self.check_window(BLUE, *self.play_into(sink))

    def test_totem(self):
        self.check_window(BLUE, "totem", "square.mng")

    def test_totem_thumbnailer(self):
        self.need("totem-video-thumbnailer")
        self.call("totem-video-thumbnailer", "--size", "320", "square.mng",
                  "out.png")
        self.check_colors(self.count_colors("-i", "out.png"), BLUE)

    def test_parole(self):
        """It checks a path against its own list of types, but not a URI."""
        self.check_window(
            BLUE, "parole", (self.folder / "square.mng").as_uri())

    def test_gst_play(self):
        self.check_window(
            BLUE, "gst-play-1.0", "--no-interactive", "square.mng")

    def find_in_corpus(self, name):
        if "MNG_CORPUS" not in os.environ:
            self.skipTest("MNG_CORPUS is not set")
        return Path(os.environ["MNG_CORPUS"], name)

    def wait_for_image(self, player, display, image):
        """Until the screen's corner has the image's opaque pixels."""
        grab = ("ffmpeg", "-v", "error", "-f", "x11grab", "-draw_mouse", "0",
                "-video_size", f"{image.width}x{image.height}", "-i", display,
                "-frames:v", "1", "-pix_fmt", "rgb24", "-f", "rawvideo", "-")
        expected = np.asarray(image, int)
        opaque = expected[..., 3] == 255
        deadline = time.monotonic() + 60
        while abs(np.frombuffer(self.call(*grab), np.uint8)
                  .reshape(image.height, image.width, 3)
                  - expected[..., :3])[opaque].max() > 2:
            self.assertIsNone(player.poll(), "it has ended")
            self.assertLess(time.monotonic(), deadline, "it never appeared")
            time.sleep(0.1)

    def check_pointer(self, name, steps):
        """Each step has xdotool's words, and the number of the stored image
        that has to appear then, as Pillow reads it."""
        self.need("xdotool")
        path = self.find_in_corpus(f"mngsuite/{name}.mng")
        images = read_stored_images(path)
        player, display = self.open_window(
            "gst-play-1.0", "--no-interactive", "--videosink=ximagesink", path)
        for words, number in ((None, 0), *steps):
            if words:
                subprocess.run(["xdotool", *words.split()], check=True,
                               env=dict(os.environ, DISPLAY=display))
            with self.subTest(name, words=words):
                self.wait_for_image(player, display, images[number])

    def test_pointer_in_gst_play(self):
        for name in "button1", "home":
            self.check_pointer(name, (("mousemove 12 12", 1),
                                      ("mousemove 0 12", 0)))
        self.check_pointer("button2", (
            ("mousemove 16 16", 1), ("mousedown 1", 2), ("mouseup 1", 1),
            ("mousemove 1 1", 0)))
        # Western Australia, Queensland, and the sea.
        self.check_pointer("australia1", (
            ("mousemove 90 170", 2), ("mousemove 320 140", 5),
            ("mousemove 20 370", 0)))

    def test_spinner_in_gst_play(self):
        """The last picture stays. Laid over the others, it would have no gap.
        Both files advise white, which would hide the second one's spinner."""
        for theme, background in ("light", "white"), ("dark", "black"):
            path = self.find_in_corpus(
                f"misc/communi-desktop-loader-{theme}.mng")
            last = read_stored_images(path)[-1]
            player, display = self.open_window(
                "gst-play-1.0", "--no-interactive", "--wait-on-eos",
                "--videosink=ximagesink", path)
            self.wait_for_image(player, display, Image.alpha_composite(
                Image.new("RGBA", last.size, background), last))

    def test_gtksink(self):
        self.check_sink("gtksink")

    def test_glimagesink(self):
        self.check_sink("glimagesink")

    def test_waylandsink(self):
        """It would take straight alpha for premultiplied."""
        self.need("weston", "weston-screenshooter")
        command = self.play_into("waylandsink")
        env = dict(os.environ, XDG_RUNTIME_DIR=str(self.folder),
                   WAYLAND_DISPLAY="wayland")
        config = self.folder / "weston.ini"
        config.write_text("[shell]\nbackground-color=0xff000000\n"
                          "panel-position=none\nstartup-animation=none\n")
        # Screenshots are allowed only with --debug.
        server = self.start(
            ["weston", "--backend=headless-backend.so", "--use-pixman",
             f"--config={config}", "--debug", "--socket=wayland"], env=env)
        while not (self.folder / "wayland").exists():
            self.assertIsNone(server.poll(), "Weston has ended")
            time.sleep(0.1)

        def take_screenshot():
            self.call("weston-screenshooter", env=env)
            shot, = self.folder.glob("wayland-screenshot*.png")
            return self.count_colors("-i", shot.replace(self.folder / "s.png"))

        self.check_screen(BLUE, self.start(command, env=env), take_screenshot)

    def test_gtk_media_file(self):
        """The window's own background shows through."""
        if subprocess.call([sys.executable, "-c",
                            "import gi; gi.require_version('Gtk', '4.0')"]):
            self.skipTest("GTK 4 for Python is not installed")
        self.check_window(
            WHITE, sys.executable, "-c", MEDIA_FILE, "square.mng")

    def test_ges(self):
        """The layer below shows through."""
        self.need("ges-launch-1.0")
        self.call(*"ges-launch-1.0 +test-clip white layer=1 d=0.2 "
                  "+clip square.mng layer=0 start=0 d=0.2 -t video "
                  "-o out.webm --format video/webm:video/x-vp8".split())
        self.check_colors(self.count_colors("-i", "out.webm"), WHITE)


if __name__ == "__main__":
    main()
