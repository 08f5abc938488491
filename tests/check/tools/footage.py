# SPDX-License-Identifier: LGPL-2.1-or-later
"""Inputs that are no MNG. Pillow and FFmpeg write them, and read them too."""

import io
import os
import random
import resource
import struct
import subprocess
from pathlib import Path
from unittest import skipUnless

import numpy as np
from harness import (COLORS, TIMEOUT, TOOL, Case, Media, chunk, deep_noise,
                     main, noise, png_chunks, psnr, read_output, solid,
                     walk_png)
from PIL import Image, ImageCms, ImageOps, ImageSequence

DELAYS = [100, 250, 30, 700]
SIGNATURE = b"\x89PNG\r\n\x1a\n"


def sprites(alphas=(0, 255), count=4):
    """A patch of few colours that moves on a transparent canvas."""
    rng = np.random.default_rng(1)
    colors = np.array([(*color, alpha) for color in COLORS
                       for alpha in alphas], np.uint8)
    frames = np.zeros((count, 24, 32, 4), np.uint8)
    for i, frame in enumerate(frames):
        frame[2 * i:, 4 * i:][:17, :12] = rng.choice(colors, (17, 12))
    return frames


def save(name, frames, **options):
    first, *rest = map(Image.fromarray, frames)
    first.save(name, save_all=True, append_images=rest,
               **{"duration": DELAYS} | options)


def rewrite_png(name, change):
    """`change` edits the list of each chunk's name and data."""
    chunks = [[kind, bytearray(data)] for kind, data in walk_png(name)]
    change(chunks)
    Path(name).write_bytes(SIGNATURE + b"".join(
        chunk(kind, bytes(data)) for kind, data in chunks))


def find(chunks, name, number):
    return [i for i, (kind, _) in enumerate(chunks) if kind == name][number]


def patch_file(name, mark, number, offset, new):
    """Overwrites the bytes at `offset` from one of the places of `mark`."""
    data, at = bytearray(Path(name).read_bytes()), -1
    for _ in range(number + 1):
        at = data.index(mark, at + 1)
    data[at + offset:at + offset + len(new)] = new
    Path(name).write_bytes(data)


def tiny_gif(*frames, palette=COLORS[:2]):
    """2x1 pixels. A frame is its left edge and its indices, which are coded
    as they are, in 8 bits."""
    return (b"GIF89a" + struct.pack("<HHBBB", 2, 1, 0x80, 0, 0)
            + bytes(sum(palette, ())) + b"".join(
                b"!\xf9\4\0\x0a\0\0\0,"
                + struct.pack("<4HB", left, 0, len(indices), 1, 0)
                + bytes([7, len(indices) + 2, 128, *indices, 129, 0])
                for left, indices in frames) + b";")


def by_pillow(name):
    with Image.open(name) as image:
        return np.array([np.asarray(frame.convert("RGBA"))
                         for frame in ImageSequence.Iterator(image)])


def visible(frames):
    frames = np.asarray(frames)
    return frames * (frames[..., 3:] > 0)


def swapping_profile():
    """sRGB with red and green in each other's place."""
    return (ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB"))
            .tobytes().replace(b"rXYZ", b"swap")
            .replace(b"gXYZ", b"rXYZ").replace(b"swap", b"gXYZ"))


def ffmpeg(*args):
    read_output("ffmpeg", "-v", "error", "-y", *args)


def film(name, *args, rate="25", count=12):
    ffmpeg("-f", "lavfi", "-i", f"testsrc2=64x48:{rate},hue=h=30*n",
           "-frames", str(count), *args, name)


class Footage(Case):
    def take(self, name, *args, says=r"\A\Z", **options):
        """The MNG that is made of `name`, as an archive that FFmpeg reads."""
        self.assertRegex(
            self.tool("-f", name, "in.mng", *args, **options).stderr, says)
        return self.convert("mov")

    def assert_plays(self, media, frames, delays=DELAYS, tolerance=0):
        self.assert_like(visible(media.pictures()), visible(frames), tolerance)
        self.assert_like([*media.times, media.duration],
                         np.cumsum([0, *delays]) / 1000, 0.0011)

    def plays(self):
        self.convert("apng")
        with Image.open("out.apng") as image:
            return image.info["loop"]


class Animations(Footage):
    def test_gif_with_each_disposal(self):
        for disposal in 1, 2, 3:
            save("a.gif", sprites(), disposal=[1, disposal, disposal, 1],
                 transparency=0)
            expected = read_output("convert", "a.gif", "-background", "none",
                                   "-coalesce", "rgba:-")
            self.assert_plays(self.take("a.gif"), np.frombuffer(
                expected, np.uint8).reshape(-1, 24, 32, 4))

    def test_interlaced_gif_with_delays_that_players_lengthen(self):
        save("plain.gif", [noise(9, 19, i) & 0xc0 | 0x3f for i in range(3)],
             duration=[0, 10, 20])
        read_output("convert", "plain.gif", "-interlace", "GIF", "a.gif")
        self.assert_plays(self.take("a.gif"), by_pillow("a.gif"),
                          [100, 100, 20])

    def test_apng_with_each_disposal_and_blending(self):
        for disposal in 0, 1, 2:
            for blend in 0, 1:
                save("a.png", sprites((0, 90, 255)), blend=blend,
                     disposal=[0, disposal, disposal, 0])
                # Pillow does not blend as the specification says.
                self.assert_plays(self.take("a.png"),
                                  Media("a.png").pictures(), tolerance=blend)

    def test_apng_leaves_out_its_default_image(self):
        save("a.png", sprites(), default_image=True, duration=DELAYS[1:])
        self.assert_plays(self.take("a.png"), sprites()[1:], DELAYS[1:])

    def test_apng_of_16_bits_or_a_palette(self):
        frames = np.array([deep_noise(9, 7, seed) for seed in range(3)])
        Path("raw").write_bytes(frames.astype(">u2").tobytes())
        ffmpeg("-f", "rawvideo", "-pix_fmt", "rgba64be", "-s", "9x7",
               "-r", "7", "-i", "raw", "a.apng")
        self.assert_like(self.take("a.apng").pictures(deep=True), frames)
        save("few.png", sprites())
        self.take("few.png")
        self.convert("apng")
        self.assertIn("PLTE", dict(walk_png("out.apng")))
        self.assert_plays(self.take("out.apng"), sprites())

    def test_webp(self):
        for options in {"lossless": True}, {"quality": 60}:
            save("a.webp", sprites((0, 90, 255)), **options)
            self.assert_plays(self.take("a.webp"), by_pillow("a.webp"))

    def test_repeat_count(self):
        # GIF counts the plays after the first.
        for name, loop, plays in (("a.gif", 0, 0), ("a.gif", 2, 3),
                                  ("a.png", 2, 2), ("a.png", 0, 0),
                                  ("a.webp", 3, 3), ("a.webp", 0, 0)):
            save(name, sprites(), loop=loop)
            self.take(name)
            self.assertEqual(self.plays(), plays, name)
        save("a.gif", sprites())
        self.take("a.gif")
        self.assertEqual(self.plays(), 1)

    def test_cut_file_keeps_its_whole_frames(self):
        for name in "a.gif", "a.png", "a.webp":
            save(name, sprites(), disposal=2 if name == "a.gif" else 0)
            frames, data = by_pillow(name), Path(name).read_bytes()
            Path(name).write_bytes(data[:-30])
            self.assert_plays(self.take(name, says="warning.*cut short"),
                              frames[:3], DELAYS[:3])
            Path(name).write_bytes(data[:45])
            self.refuses("cannot be played", name, "new.mng")

    def test_damaged_frame_is_left_out(self):
        save("a.png", sprites())
        data = bytearray(Path("a.png").read_bytes())
        data[data.index(b"fdAT") + 20] ^= 1
        Path("a.png").write_bytes(data)
        media = self.take("a.png", says="warning.*frame 1 is damaged")
        self.assertAlmostEqual(media.duration, sum(DELAYS) / 1000, delta=0.002)

    def test_any_damage_gives_a_file_or_a_message(self):
        rng = random.Random(1)
        for name in "a.gif", "a.png", "a.webp":
            save(name, sprites())
            whole = Path(name).read_bytes()
            for _ in range(8):
                data = bytearray(whole)
                for _ in range(3):
                    data[rng.randrange(12, len(data))] = rng.randrange(4)
                Path(name).write_bytes(data)
                result = subprocess.run([TOOL, "-f", name, "out.mng"],
                                        capture_output=True, timeout=TIMEOUT)
                self.skip_if_not_built(result.stderr.decode(errors="replace"))
                self.assertIn((result.returncode, bool(result.stderr)),
                              ((0, False), (0, True), (1, True)))
                self.assertNotRegex(result.stderr, b"CRITICAL|Sanitizer")

    def test_canvas_past_the_limit_is_refused(self):
        save("a.gif", sprites())
        data = Path("a.gif").read_bytes()
        Path("a.gif").write_bytes(data[:6] + b"\xff" * 4 + data[10:])
        self.refuses("limit", "a.gif", "new.mng")


class Damage(Footage):
    """Each frame fills the canvas, so it shows whatever came before."""

    frames = np.array([solid(color) for color in COLORS])

    def test_apng_that_has_lost_a_frame(self):
        def remove(chunks):
            del chunks[find(chunks, "fcTL", 2):find(chunks, "fcTL", 3)]

        def remove_last(chunks):
            del chunks[find(chunks, "fcTL", 3):-1]

        def swap(chunks):
            a, b = find(chunks, "fdAT", 0), find(chunks, "fdAT", 1)
            chunks[a], chunks[b] = chunks[b], chunks[a]

        for change in remove, remove_last, swap:
            save("a.png", self.frames)
            rewrite_png("a.png", change)
            self.take("a.png", says="warning.*missing or out of order")

    def test_apng_goes_on_after_a_damaged_fctl(self):
        save("a.png", self.frames)
        patch_file("a.png", b"fcTL", 1, 9, b"\xff")
        media = self.take("a.png", says="frame 1 is damaged")
        self.assert_like(media.pictures()[-2:], self.frames[2:])

    def test_apng_with_fields_that_are_not_allowed(self):
        # The width, the left edge, the disposal and the blending.
        for at, value in (7, 0), (15, 1), (12, 0x80), (24, 3), (25, 2):
            def change(chunks):
                chunks[find(chunks, "fcTL", 1)][1][at] = value

            save("a.png", self.frames)
            rewrite_png("a.png", change)
            media = self.take("a.png", says="frame 1 is damaged")
            self.assert_like(media.pictures()[-2:], self.frames[2:])

    def test_apng_with_a_damaged_trns(self):
        save("a.png", self.frames[..., :3], transparency=COLORS[0])
        patch_file("a.png", b"tRNS", 0, 4, b"\1")
        self.take("a.png", says="warning.*tRNS")

    def test_apng_without_its_end_keeps_the_last_frame(self):
        save("a.png", self.frames)
        Path("a.png").write_bytes(Path("a.png").read_bytes()[:-12])
        self.assert_plays(self.take("a.png", says="cut short"), self.frames)

    def test_gif(self):
        first, last = (0, [0, 0]), (0, [1, 1])
        Path("a.gif").write_bytes(tiny_gif(first, (1, [1]), last))
        self.assert_plays(self.take("a.gif"), by_pillow("a.gif"), [100] * 3)
        for frame, says in (((1, [1, 1]), "within the canvas"),
                            ((2, [1]), "within the canvas"),
                            ((0, [0, 2]), "palette")):
            Path("a.gif").write_bytes(tiny_gif(first, frame, last))
            media = self.take("a.gif", says=f"frame 1 is damaged.*{says}")
            self.assert_like(media.pictures()[-1], solid(COLORS[1], 2, 1))
        Path("a.gif").write_bytes(tiny_gif(first, last).replace(
            b"\xf9\4\0\x0a\0\0", b"\xf9\3\0\x0a\0"))
        self.take("a.gif", says="frame 0 is damaged.*fields")

    def test_webp_whose_header_ends_it_early(self):
        save("a.webp", self.frames, lossless=True)
        end = Path("a.webp").read_bytes().rindex(b"ANMF")
        patch_file("a.webp", b"RIFF", 0, 4, struct.pack("<I", end - 8))
        self.assert_plays(self.take("a.webp", says="after 3 frames"),
                          self.frames[:3], DELAYS[:3])

    def test_webp_with_a_frame_that_has_no_fields(self):
        save("a.webp", self.frames, lossless=True)
        data = Path("a.webp").read_bytes()
        at = data.rindex(b"ANMF")
        Path("a.webp").write_bytes(
            b"RIFF" + struct.pack("<I", len(data)) + data[8:at]
            + b"ANMF\0\0\0\0" + data[at:])
        media = self.take("a.webp", says="frame 3 is damaged")
        self.assert_like(media.pictures()[-1], self.frames[3])

    def limit_memory(self):
        """Gives the function that does so in a child."""
        def limit():
            resource.setrlimit(resource.RLIMIT_DATA, (300 << 20, 300 << 20))

        Image.new("RGBA", (8, 8)).save("0.png")
        if subprocess.run([TOOL, "%d.png", "a.mng"], preexec_fn=limit,
                          capture_output=True, timeout=TIMEOUT).returncode:
            self.skipTest("this build needs more memory to start")
        return limit

    def test_lack_of_memory_is_not_taken_for_damage(self):
        limit = self.limit_memory()
        Image.new("1", (9000, 9000)).save("1.png")
        self.refuses("memory", "%d.png", "new.mng", preexec_fn=limit)

    def test_nor_is_it_in_libwebp(self):
        """The canvas and the frame fit, but not the library's own copy."""
        limit = self.limit_memory()
        picture = Image.new("RGB", (5200, 5200))
        # With few colours, that copy would be a small one of indices.
        picture.putdata([(n % 256, n // 256, 0) for n in range(1000)])
        picture.save("a.webp", lossless=True, method=0, quality=0)
        self.refuses("memory to decode", "a.webp", "b.mng", preexec_fn=limit)


class Options(Footage):
    def setUp(self):
        super().setUp()
        self.frames = sprites((0, 90, 255))
        save("a.png", self.frames)

    def test_parts(self):
        for args, frames, delays in (
                (["--start=0.2", "--end=0.5"], [1, 2, 3], [150, 30, 120]),
                (["--fragment=frames(1-2)"], [1, 2], [250, 30]),
                (["--fragment=clock(55ms-355ms)"], [0, 1, 2], [50, 250, 10])):
            self.assert_plays(self.take("a.png", *args), self.frames[frames],
                              delays)
        for fragment in "intro", "frame(4)", "clock(5s-6s)":
            self.refuses("no part", f"--fragment={fragment}", "a.png", "x.mng")
        self.refuses("only for an MNG", "--dispose=background", "a.png",
                     "x.mng")

    def test_background(self):
        alpha = self.frames[..., 3:] / 255
        expected = self.frames * alpha + (64, 128, 192, 0) * (1 - alpha)
        expected[..., 3] = 255
        self.assert_plays(self.take("a.png", "--background=#4080c0"), expected,
                          tolerance=0.51)

    def test_join_and_a_pipe(self):
        Path("first.mng").write_bytes(Path("in.mng").read_bytes())
        with open("a.png") as pipe:
            self.tool("-f", "--join", "first.mng", "-", "-o", "in.mng",
                      stdin=pipe)
        self.assert_plays(self.convert("mov"),
                          [*map(solid, COLORS), *self.frames],
                          [100, 500, 100, 2000, *DELAYS])

    def test_jng_has_each_pass(self):
        self.tool("--loop=2", "a.png", "%d.jng")
        self.assertEqual(len(list(Path().glob("*.jng"))), 8)
        self.assertEqual(Path("6.jng").read_bytes(),
                         Path("2.jng").read_bytes())
        self.assertEqual(read_output("convert", "2.jng", "-depth", "8",
                                     "-alpha", "extract", "gray:-"),
                         self.frames[1, ..., 3].tobytes())


class Images(Footage):
    def test_numbered_pngs_in_the_order_of_their_numbers(self):
        frames = sprites((0, 90, 255))
        for number, frame in enumerate(frames, 8):
            Image.fromarray(frame).save(f"f{number}.png")
        Path("f08.png").touch()
        self.assert_plays(self.take("f%d.png"), frames, [40] * 4)
        self.assert_plays(self.take("f%d.png", "--fps=5"), frames, [200] * 4)
        self.refuses("never overwritten", "-f", "--format=mng", "f%d.png",
                     "f9.png")
        os.remove("f9.png")
        self.assert_plays(self.take("f%d.png", says="warning.*missing"),
                          frames[[0, 2, 3]], [40] * 3)
        self.refuses("no file", "g%03d.png", "new.mng")

    def test_one_deep_png_makes_all_deep(self):
        frames = [noise(9, 7), deep_noise(9, 7)]
        for number, frame in enumerate(frames):
            Path(f"{number:03}.png").write_bytes(SIGNATURE + png_chunks(frame))
        self.assert_like(self.take("%03d.png").pictures(deep=True),
                         [frames[0].astype(int) * 257, frames[1]])

    def test_damaged_image_leaves_the_one_before(self):
        for number, color in enumerate(COLORS[:3]):
            Image.fromarray(solid(color)).save(f"{number}.png")
        Path("1.png").write_bytes(Path("1.png").read_bytes()[:33]
                                  + chunk("IEND"))
        self.assert_shows(self.take("%d.png", says="frame 1 is damaged"),
                          [(0, 0.08), (2, 0.04)])

    def test_jpegs_stand_upright(self):
        for orientation in 1, 3, 6, 8:
            exif = Image.Exif()
            exif[0x112] = orientation
            for number in range(2):
                Image.fromarray(noise(24, 16, number)[..., :3]).save(
                    f"{number}.jpg", exif=exif)
            self.assert_plays(self.take("%d.jpg"), [
                np.asarray(ImageOps.exif_transpose(
                    Image.open(f"{number}.jpg")).convert("RGBA"))
                for number in range(2)], [40] * 2)

    def test_jpeg_with_fill_bytes_stands_upright(self):
        exif = Image.Exif()
        exif[0x112] = 6
        Image.new("RGB", (24, 16)).save("a.jpg", exif=exif)
        Path("a.jpg").write_bytes(Path("a.jpg").read_bytes().replace(
            b"\xff\xe1", b"\xff\xff\xe1", 1))
        self.assertEqual(self.take("a.jpg").size, (16, 24))

    @skipUnless(os.environ.get("HAVE_LCMS2"), "the build has no Little CMS")
    def test_profile_in_pieces_of_any_order(self):
        Image.fromarray(solid(COLORS[0])[..., :3]).save("a.jpg")
        data, profile = Path("a.jpg").read_bytes(), swapping_profile()
        Path("a.jpg").write_bytes(data[:2] + b"".join(
            b"\xff\xe2" + struct.pack(">H", len(piece) + 16)
            + b"ICC_PROFILE\0" + bytes([number, 2]) + piece
            for number, piece in ((2, profile[200:]), (1, profile[:200])))
            + data[2:])
        self.assert_like(self.take("a.jpg").pictures()[0, 0, 0, :3],
                         np.array(COLORS[0])[[1, 0, 2]], 3)

    @skipUnless(os.environ.get("HAVE_LCMS2"), "the build has no Little CMS")
    def test_grey_profile_is_applied(self):
        """With a gamma of 1, which makes 128 the 188 of sRGB."""
        header = bytearray(swapping_profile()[:128])
        header[:4], header[16:20] = struct.pack(">I", 156), b"GRAY"
        Image.new("L", (8, 8), 128).save("a.jpg", icc_profile=bytes(
            header + struct.pack(">I4sII4s8x", 1, b"kTRC", 144, 12, b"curv")))
        self.assert_like(self.take("a.jpg").pictures()[0, 0, 0, :3], 188, 1)

    @skipUnless(os.environ.get("HAVE_LCMS2"), "the build has no Little CMS")
    def test_profile_is_applied(self):
        profile = swapping_profile()
        for name in "a.jpg", "a.webp":
            Image.fromarray(solid(COLORS[0])[..., :3]).save(
                name, icc_profile=profile)
            expected = ImageCms.profileToProfile(
                Image.open(name).convert("RGB"), io.BytesIO(profile),
                ImageCms.createProfile("sRGB"))
            self.assert_like(self.take(name).pictures()[0, ..., :3], expected,
                             2)


class Video(Footage):
    def test_lossless_with_alpha_and_own_delays(self):
        frames = sprites((0, 90, 255))
        save("a.png", frames)
        self.take("a.png")
        for extension in "mkv", "mov":
            self.convert(extension)
            os.rename(f"out.{extension}", f"a.{extension}")
            self.assert_plays(self.take(f"a.{extension}"), frames)

    def test_containers_with_reordered_frames(self):
        for name, codec in (("a.mp4", "libx264"), ("a.mkv", "libx264"),
                            ("a.ts", "libx264"), ("a.h264", "libx264"),
                            ("a.avi", "mpeg4"), ("a.mpg", "mpeg2video")):
            film(name, "-c:v", codec, "-bf", "2", "-g", "5",
                 rate="30000/1001")
            frames = np.frombuffer(read_output(
                "ffmpeg", "-v", "error", "-i", name,
                "-fps_mode", "passthrough",
                "-sws_flags", "bicubic+accurate_rnd+full_chroma_int",
                "-pix_fmt", "rgba", "-f", "rawvideo", "-"),
                np.uint8).reshape(-1, 48, 64, 4)
            self.assert_plays(self.take(name), frames, [1001 / 30] * 12, 1)
            self.assert_plays(self.take(name, "--fragment=frames(9-11)"),
                              frames[9:], [1001 / 30] * 3, 1)

    def test_matrix_is_the_stated_one_or_goes_by_the_height(self):
        for size, args in (("64x48", ["-colorspace", "bt709"]),
                           ("64x600", [])):
            ffmpeg("-f", "lavfi", "-i", f"color=lime:{size},format=rgb24",
                   "-frames", "2", "-vf", "scale=out_color_matrix=bt709",
                   "-pix_fmt", "yuv420p", *args, "a.mp4")
            self.assert_like(self.take("a.mp4").pictures()[0, 9, 9],
                             (0, 255, 0, 255), 3)

    def test_rotation_and_pixel_shape(self):
        film("flat.mp4", "-vf", "setsar=2")
        ffmpeg("-i", "flat.mp4", "-c", "copy", "-metadata:s:v", "rotate=90",
               "a.mp4")
        media = self.take("a.mp4")
        self.assertEqual(media.video["sample_aspect_ratio"], "1:2")
        turned = np.rot90(Media("flat.mp4").pictures(), 1, (1, 2))
        self.assertGreater(psnr(media.pictures(), turned), 20)

    def test_webm_keeps_its_alpha(self):
        save("a.png", sprites(), duration=100)
        ffmpeg("-i", "a.png", "-pix_fmt", "yuva420p", "-lossless", "1",
               "a.webm")
        self.assert_like(self.take("a.webm").pictures()[..., 3],
                         sprites()[..., 3])

    def test_cut_file_gets_a_warning(self):
        for name, args in (("a.mp4", ["-movflags", "faststart"]),
                           ("a.mkv", []), ("a.avi", [])):
            film(name, "-c:v", "mjpeg", *args)
            data = Path(name).read_bytes()
            Path(name).write_bytes(data[:len(data) * 2 // 3])
            self.assertGreater(len(self.take(name, says="warning").times), 3)

    def test_what_holds_no_video_is_refused(self):
        ffmpeg("-f", "lavfi", "-i", "sine=d=0.1", "a.m4a")
        self.refuses("no video", "a.m4a", "new.mng")
        film("a.mp4")
        Path("list").write_text("ffconcat version 1.0\nfile a.mp4\n")
        self.refuses("cannot be played", "list", "new.mng")


main()
