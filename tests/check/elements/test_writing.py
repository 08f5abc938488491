# SPDX-License-Identifier: LGPL-2.1-or-later
"""ImageMagick and pngcheck read what mngmux writes."""

import shutil
import zlib

from bench.chunks import MNG_SIGNATURE, chunk, fields
from workspace import Workspace, main

RGB = "! videoconvert ! video/x-raw,format=RGB"
PATTERN = ("videotestsrc num-buffers=5 pattern=ball "
           "! video/x-raw,width=64,height=48,framerate=25/1")


def make_image(number, width, height, text=b""):
    rows = b"".join(
        b"\0" + bytes((number * 40 + y + i) % 256 for i in range(3 * width))
        for y in range(height))
    return (fields("IHDR", "IIBBBBB", width, height, 8, 2, 0, 0, 0)
            + chunk("IDAT", zlib.compress(rows)) + text + chunk("IEND"))


def make_recording():
    """As MAME writes it for a game that changes its screen."""
    return (MNG_SIGNATURE + fields("MHDR", "7I", 12, 20, 60, 0, 0, 0, 0x41)
            + make_image(0, 12, 20, chunk("tEXt", b"Software\0MAME 0.251"))
            + b"".join(make_image(n, 32, 16) for n in range(1, 6))
            + chunk("MEND"))


class Readers(Workspace):
    def setUp(self):
        super().setUp()
        # Debian's own, since another may be a wrapper or of version 7.
        self.convert = shutil.which("convert", path="/usr/bin")
        if not self.convert or not shutil.which("pngcheck"):
            self.skipTest("ImageMagick or pngcheck is missing")

    def write(self, line):
        """Gives the pixels that ImageMagick reads."""
        self.launch(f"{line} ! mngmux ! filesink location=out.mng")
        self.call("pngcheck", "out.mng")
        return self.call(self.convert, "out.mng", "-coalesce", "-depth", "8",
                         "rgb:-")

    def decode(self, line):
        self.launch(f"{line} {RGB} ! filesink location=out.rgb")
        return (self.folder / "out.rgb").read_bytes()

    def test_png_images(self):
        self.assertEqual(self.write(f"{PATTERN} {RGB} ! pngenc"),
                         self.decode(PATTERN))

    def test_jpeg_images(self):
        self.launch(f"{PATTERN} ! jpegenc ! multifilesink location=%d.jpg")
        wanted = self.call(self.convert, *(f"{n}.jpg" for n in range(5)),
                           "-depth", "8", "rgb:-")
        self.assertEqual(
            self.write("multifilesrc location=%d.jpg "
                       "caps=image/jpeg,framerate=10/1"), wanted)

    def test_cut_keeps_its_delays(self):
        source = ('filesrc location=uneven.mng '
                  '! mngdemux fragment="frames(0-2)"')
        self.assertEqual(self.write(source), self.decode(f"{source} ! mngdec"))
        delays = self.call(self.convert, "out.mng", "-format", "%T ", "info:")
        # In hundredths. It takes the last frame's delay only from a TERM.
        self.assertEqual(delays.split()[:2], [b"10", b"50"])

    def test_recording_is_whole(self):
        (self.folder / "mame.mng").write_bytes(make_recording())
        for part in "frames(0-3)", "frames(2-4)":
            source = f'filesrc location=mame.mng ! mngdemux fragment="{part}"'
            wanted = self.decode(f"{source} ! mngdec")
            self.assertEqual(len(wanted) % (32 * 16 * 3), 0)
            self.assertEqual(self.write(source), wanted)
            self.assertEqual(
                self.decode("filesrc location=out.mng ! mngdemux ! mngdec"),
                wanted)


if __name__ == "__main__":
    main()
