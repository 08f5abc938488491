# SPDX-License-Identifier: LGPL-2.1-or-later
"""--no-color-management: the stored samples, and the tags that describe them.
"""

import json
import zlib
from pathlib import Path

from harness import (MNG_SIGNATURE, Case, Media, chunk, fields, main, noise,
                     png_chunks, read_output, solid, walk_png)
from PIL import Image, ImageCms

PIXELS = noise(32, 24)
IHDR_SIZE = 25
LINEAR = fields("gAMA", "I", 100000)
MAC = fields("gAMA", "I", 55556)
ADOBE = fields("cHRM", "8I", 31270, 32900, 64000, 33000, 21000, 71000, 15000,
               6000)
BT2020 = fields("cHRM", "8I", 31270, 32900, 70800, 29200, 17000, 79700, 13100,
                4600)
# With its red and green primaries swapped, it changes every colour.
PROFILE = (ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
           .replace(b"rXYZ", b"swap").replace(b"gXYZ", b"rXYZ")
           .replace(b"swap", b"gXYZ"))


def iccp(profile):
    return chunk("iCCP", b"Test\0\0" + zlib.compress(profile))


def tagged(*tags, head=b"", pixels=PIXELS, rate=10):
    """An image for each of `tags`. `head` is at the top level."""
    image = png_chunks(pixels, opaque=True)
    return (MNG_SIGNATURE + fields("MHDR", "7I", 32, 24, rate, *[0] * 4) + head
            + b"".join(image[:IHDR_SIZE] + each + image[IHDR_SIZE:]
                       for each in tags) + chunk("MEND"))


def color_chunks(path):
    return b"".join(chunk(name, data) for name, data in walk_png(path)
                    if name in ("gAMA", "cHRM", "sRGB", "iCCP"))


class Unmanaged(Case):
    def errors(self, name, *args):
        return self.tool("-f", "--no-color-management", "in.mng", name,
                         *args).stderr

    def test_lossless_formats_keep_the_samples(self):
        for tags in LINEAR, MAC + ADOBE, iccp(PROFILE):
            self.give(tagged(tags, tags))
            for extension in "mkv", "mov":
                media = self.convert(extension, "--no-color-management")
                self.assert_like(media.pictures(), [PIXELS] * 2)

    def test_without_it_they_become_srgb_and_have_no_tags(self):
        self.give(tagged(LINEAR, LINEAR))
        self.tool("in.mng", "%d.png")
        self.assert_like(Image.open("1.png").convert("RGBA"),
                         255 * (PIXELS / 255) ** (1 / 2.2), 0.51)
        self.assertEqual(color_chunks("1.png"), b"")

    def test_png_images_keep_every_tag(self):
        for tags in MAC + ADOBE, MAC + iccp(PROFILE), chunk("sRGB", b"\0"):
            for data in tagged(tags, tags), tagged(b"", b"", head=tags):
                self.give(data)
                for name in "%d.png", "out.apng", "out.mov":
                    self.assertEqual(self.errors(name), "")
                self.assertEqual(color_chunks("2.png"), tags)
                self.assertEqual(color_chunks("out.apng"), tags)
                self.assertEqual(Path("out.mov").read_bytes().count(tags), 2)
                self.assert_like(Image.open("2.png").convert("RGBA"), PIXELS)

    def test_movies_state_what_has_a_code(self):
        for tags, expected in ((LINEAR + BT2020, ("bt2020", "linear")),
                               (b"", ("bt709", "iec61966-2-1")),
                               (MAC + ADOBE, (None, None))):
            self.give(tagged(tags, tags))
            for name in "out.mp4", "out.webm", "out.mkv":
                errors, video = self.errors(name), Media(name).video
                self.assertEqual((video.get("color_primaries"),
                                  video.get("color_transfer")), expected)
                self.assertEqual("no place" in errors,
                                 None in expected and name != "out.mkv")

    def test_matroska_keeps_the_exact_values(self):
        self.give(tagged(*[MAC + ADOBE + iccp(PROFILE)] * 2))
        self.assertEqual(self.errors("out.mkv"), "")
        tags = json.loads(read_output(
            "ffprobe", "-v", "error", "-of", "json", "-show_format",
            "out.mkv"))["format"]["tags"]
        self.assertEqual(tags["PNG_GAMMA"], "0.55556")
        self.assertEqual(tags["PNG_CHROMATICITIES"], "0.31270 0.32900 0.64000 "
                         "0.33000 0.21000 0.71000 0.15000 0.06000")
        read_output("ffmpeg", "-v", "error", "-dump_attachment:t", "out.icc",
                    "-i", "out.mkv", "-f", "null", "-")
        self.assertEqual(Path("out.icc").read_bytes(), PROFILE)

    def test_jpeg_and_webp_keep_a_profile(self):
        # It needs two of JPEG's markers, and padding in WebP.
        profile = PROFILE + bytes(70001 - len(PROFILE))
        for pixels in PIXELS, solid((250, 10, 10)):
            for count, rate in (1, 0), (2, 10):
                self.give(tagged(*[iccp(profile)] * count, pixels=pixels,
                                 rate=rate))
                for name in f"{count}-%d.jpg", "out.webp":
                    self.assertEqual(self.errors(name), "")
                    with Image.open(name.replace("%d", "1")) as image:
                        self.assertEqual(image.info["icc_profile"], profile)
                        image.load()
                with Image.open("out.webp") as image:
                    self.assert_like(image.convert("RGBA"), pixels)

    def test_tags_with_no_place_get_a_warning(self):
        for name in "out.gif", "out.y4m", "out.webp", "%d.jpg":
            self.give(tagged(LINEAR, LINEAR))
            self.assertRegex(self.errors(name), r"\A.*warning.*no place.*\n\Z")
            self.give(tagged(*[fields("gAMA", "I", 45455)] * 2))
            self.assertEqual(self.errors(name), "")

    def test_images_that_differ_get_a_warning(self):
        for data in (tagged(LINEAR, MAC), tagged(LINEAR, b""),
                     tagged(b"", MAC, head=LINEAR)):
            self.give(data)
            self.assertRegex(self.errors("out.apng"), "warning.*the first")
            self.assertEqual(color_chunks("out.apng"), LINEAR)
        self.give(tagged(b"", chunk("sRGB", b"\0")))
        self.assertEqual(self.errors("out.apng"), "")

    def test_profile_for_grey_cannot_describe_rgb(self):
        tags = MAC + iccp(PROFILE.replace(b"RGB ", b"GRAY", 1))
        self.give(tagged(tags, tags))
        self.assertRegex(self.errors("out.apng"), "warning.*profile")
        self.assertEqual(color_chunks("out.apng"), MAC)


main()
