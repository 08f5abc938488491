# SPDX-License-Identifier: LGPL-2.1-or-later
"""Real viewers show the right frames, by screenshots under Xvfb.

    test_viewers.py LOADER PROGRAM Viewers.test_NAME

PROGRAM is gdk-pixbuf-query-loaders, or the one that shows a QMovie.

ImageMagick writes the files. The spinner shows a red, a blue and a magenta
square in turn, each in a place of its own. The JNG has a red square. All else
is transparent, and its hidden colour is green.
"""

import shutil
import sys
import time
from pathlib import Path

from screen import Screen
from workspace import main

ROOT = Path(__file__).resolve().parents[3]
GTK_IMAGE = """
import sys, gi
gi.require_version("Gtk", "3.0")
from gi.repository import Gtk
Gtk.Window(child=Gtk.Image.new_from_file(sys.argv[1])).show_all()
Gtk.main()
"""
RED, GREEN, BLUE, MAGENTA = (1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1)
SIDE = 100
# In pixels: more than any icon, and less than a square.
MUCH = 2000
LOADER, PROGRAM = (Path(sys.argv.pop(1)).resolve() for _ in range(2))


def draw_square(color, place):
    return (f"( -size {3 * SIDE}x{2 * SIDE} xc:#00ff0000 "
            f"( -size {SIDE}x{SIDE} xc:{color} ) -geometry +{place * SIDE}+0 "
            "-compose copy -define compose:outside-overlay=false -composite )"
            ).split()


class Viewers(Screen):
    def setUp(self):
        super().setUp()
        self.need("convert")
        self.call(*"convert -delay 30 -dispose background -loop 0".split(),
                  *draw_square("red", 0), *draw_square("blue", 1),
                  *draw_square("magenta", 2), "spinner.mng")
        self.call("convert", *draw_square("red", 1), "still.jng")

    def wait_for_squares(self, colors, command, variables):
        """Each has to show whole and alone."""
        viewer, display = self.open_window(*command, **variables)
        deadline = time.monotonic() + 120
        for color in colors:
            while True:
                counts = self.count_colors(
                    "-f", "x11grab", "-draw_mouse", "0", "-i", display)
                self.assertLess(counts[GREEN], MUCH)
                shown = [other for other in colors if counts[other] > MUCH]
                if shown == [color] and abs(counts[color] - SIDE**2) < MUCH:
                    break
                self.assertIsNone(viewer.poll(), "it has ended")
                self.assertLess(time.monotonic(), deadline, (color, counts))

    def check_viewer(self, *command, **variables):
        self.wait_for_squares(
            [MAGENTA, RED, BLUE], [*command, "spinner.mng"], variables)
        self.wait_for_squares([RED], [*command, "still.jng"], variables)

    def check_pixbuf_viewer(self, *command):
        cache = self.folder / "loaders.cache"
        # The viewer needs the other loaders for its icons.
        cache.write_bytes(self.call(PROGRAM) + self.call(PROGRAM, LOADER))
        packages = self.folder / ".local/share/mime/packages"
        packages.mkdir(parents=True)
        shutil.copy(ROOT / "loaders/gdk-pixbuf/mngplay.xml", packages)
        self.call("update-mime-database", packages.parent)
        self.check_viewer(*command, GDK_PIXBUF_MODULE_FILE=str(cache))

    def test_eog(self):
        self.check_pixbuf_viewer("eog")

    def test_gtk_image(self):
        self.check_pixbuf_viewer(sys.executable, "-c", GTK_IMAGE)

    def test_qmovie(self):
        plugins = self.folder / "imageformats"
        plugins.mkdir()
        (plugins / LOADER.name).symlink_to(LOADER)
        self.check_viewer(str(PROGRAM), QT_PLUGIN_PATH=str(self.folder),
                          QT_QPA_PLATFORM="xcb")


if __name__ == "__main__":
    main()
