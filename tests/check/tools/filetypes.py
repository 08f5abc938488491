# SPDX-License-Identifier: LGPL-2.1-or-later
"""An input that is something else is called what it is."""

import bz2
import gzip
import lzma
import subprocess
import zipfile

from harness import COLORS, Case, Media, main, solid, uneven
from PIL import Image


def save(kind, count=1):
    first, *rest = (Image.fromarray(solid(color)[..., :3])
                    for color in COLORS[:count])
    first.save("in.mng", kind, save_all=count > 1, append_images=rest)


class FileTypes(Case):
    def is_called(self, pattern):
        for args in ("out.apng",), ("--info",), ("--extract", "out"):
            self.refuses(pattern, "in.mng", *args)

    def test_packed(self):
        for module, name in (gzip, "gzip"), (bz2, "bzip2"), (lzma, "xz"):
            self.give(module.compress(uneven()))
            self.is_called(f"compressed with {name}")
        with zipfile.ZipFile("in.mng", "w") as archive:
            archive.writestr("stored.mng", uneven())
        self.is_called("ZIP archive")

    def test_other_images(self):
        for kind in "GIF", "WebP", "JPEG":
            save(kind)
            self.is_called(f"it is a {kind}")

    def test_advice_for_an_mng_behind_another_header_works(self):
        self.give(bytes(128) + uneven())
        self.is_called(r"starts at byte 128.*'tail -c \+129'")
        self.give(subprocess.check_output(["tail", "-c", "+129", "in.mng"]))
        self.assertEqual(len(self.convert("apng").times), 4)

    def test_apng_does_not_become_one_frame(self):
        save("PNG", 3)
        self.refuses("APNG", "in.mng", "out.apng")
        self.assertIn("APNG", self.tool("--extract", "in.mng", "out").stderr)
        self.tool("--thumbnail=32", "in.mng", "preview")
        self.assert_like(Media("preview").pictures(), [solid(COLORS[0])])

    def test_still_png_is_converted(self):
        save("PNG")
        self.assert_like(self.convert("png").pictures(), [solid(COLORS[0])])


main()
