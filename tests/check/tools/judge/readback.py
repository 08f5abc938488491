# SPDX-License-Identifier: LGPL-2.1-or-later
"""Reads an output with FFmpeg or Pillow, in one process at most."""

import io
import json
import re
import struct
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from harness import TOOL, read_output, walk_png
from PIL import Image, ImageSequence

SOUND_RATE = 48000


@dataclass
class Output:
    pictures: list
    times: list = None  # When each picture starts, and when the last ends.
    pixel_shape: Fraction = Fraction(1)
    repeat: int = None
    sound: np.ndarray = None  # From time 0, with a column for each channel.
    layout: str = None
    columns: int = None  # Of a sheet.


def sound_options(path):
    return ["-map", "0:a", "-ar", str(SOUND_RATE), "-f", "f32le",
            f"{path}.pcm"]


def load_sound(path, channels):
    return np.fromfile(f"{path}.pcm", "<f4").reshape(-1, channels)


def read_sound(path, channels):
    read_output("ffmpeg", "-v", "error", "-i", path, *sound_options(path))
    return load_sound(path, channels)


def parse_listing(text):
    """The headers of FFmpeg's framecrc, and each packet's time and length."""
    facts = dict(re.findall(r"^#(\w+ \d): (.*)", text, re.M))
    packets = {}
    for line in re.findall(r"^\d.*", text, re.M):
        stream, _, start, length, size = map(int, line.split(",")[:5])
        unit = Fraction(facts[f"tb {stream}"])
        packets.setdefault(stream, []).append((start * unit, length * unit,
                                               size))
    return facts, packets


def read_movie(path, format, has_sound):
    before, scale = [], "scale=flags=neighbor+accurate_rnd+full_chroma_int"
    if format == "webm":
        before = ["-c:v", "libvpx-vp9"]  # FFmpeg's own decoder drops alpha.
    if format == "y4m":
        # Y4M names no matrix, and players go by the height.
        height = int(re.search(rb" H(\d+)", path.read_bytes()[:80])[1])
        scale += f":in_color_matrix={'bt709' if height > 576 else 'bt601'}"
    facts, packets = parse_listing(read_output(
        "ffmpeg", "-v", "error", "-y", "-copyts", "-threads", "1",
        "-guess_layout_max", "0", *before, "-i", path,
        "-map", "0:v", "-map", "0:a?", "-c:v", "copy", "-f", "framecrc", "-",
        "-map", "0:v", "-vsync", "passthrough", "-enc_time_base", "1/1000000",
        "-vf", scale, "-pix_fmt", "rgba", "-f", "rawvideo", f"{path}.rgba",
        *(sound_options(path) if has_sound else [])).decode())
    width, height = map(int, facts["dimensions 0"].split("x"))
    frames = sorted(packets[0])
    samples = np.fromfile(f"{path}.rgba", np.uint8)
    output = Output(
        list(samples.reshape(-1, height, width, 4)),
        [start for start, _, _ in frames] + [sum(frames[-1][:2])],
        Fraction(facts["sar 0"]) or Fraction(1))
    assert len(frames) == len(output.pictures), "not every packet is shown"
    assert (1 in packets) == has_sound, "a sound track is missing or unasked"
    if has_sound:
        start, length, size = packets[1][0]
        channels = round(size / (2 * length * int(facts["sample_rate 1"])))
        samples, late = load_sound(path, channels), round(start * SOUND_RATE)
        output.sound = np.pad(samples[max(0, -late):],
                              ((max(0, late), 0), (0, 0)))
        output.layout = facts["channel_layout_name 1"]
    return output


def rgba(image):
    return np.asarray(image.convert("RGBA"))


def read_animation(path, format):
    with Image.open(path) as image:
        assert image.format == {"apng": "PNG"}.get(format, format.upper())
        output = Output([], [Fraction(0)])
        output.repeat = image.info.get("loop", 1)
        if format == "gif" and image.info.get("loop"):
            output.repeat += 1  # GIF counts the plays after the first.
        for frame in ImageSequence.Iterator(image):
            output.pictures.append(rgba(frame))
            output.times.append(output.times[-1] + Fraction(
                frame.info.get("duration", 0)) / 1000)
    return output


def split_stream(data, format):
    signature = {"png": b"\x89PNG\r\n\x1a\n", "jng": b"\x8bJNG\r\n\x1a\n",
                 "jpg": b"\xff\xd8\xff"}[format]
    assert data.startswith(signature), f"the output is no {format}"
    return [signature + rest for rest in data.split(signature)[1:]]


def read_images(paths, format):
    output = Output([])
    for path in paths:
        for data in split_stream(path.read_bytes(), format):
            with Image.open(io.BytesIO(data)) as image:
                output.pictures.append(rgba(image))
                across, down = (image.info.get("aspect")
                                or image.info.get("jfif_density") or (1, 1))
                output.pixel_shape = Fraction(down, across)
    return output


def read_mng(path):
    """Our own decoder shows it, told to guess nothing. The judge holds that
    conversion to the model too. A file that breaks a rule fails --check."""
    chunks, movie = dict(walk_png(path)), path.with_name("shown.mov")
    read_output(TOOL, "--check", path)
    read_output(TOOL, "--dispose=file", "--no-color-management", "--strict",
                "--quiet", path, movie)
    output = read_movie(movie, "mov", False)
    output.repeat = 1
    if chunks.get("TERM", b"\0")[0] == 3:
        output.repeat = int.from_bytes(chunks["TERM"][6:], "big") % 0x7FFFFFFF
    if chunks["MHDR"][8:12] == bytes(4):
        output.pictures, output.times = output.pictures[:1], [0, 0]
    return output


def read_jngs(paths):
    """With ImageMagick."""
    files = [data for path in paths
             for data in split_stream(path.read_bytes(), "jng")]
    parts = [paths[0].with_name(f"part{i}.jng") for i in range(len(files))]
    for part, data in zip(parts, files):
        part.write_bytes(data)
    samples = io.BytesIO(read_output("convert", *parts, "-depth", "8",
                                     "rgba:-"))
    output = Output([])
    for chunks in map(dict, map(walk_png, parts)):
        width, height = struct.unpack_from(">II", chunks["JHDR"])
        output.pictures.append(np.frombuffer(
            samples.read(4 * width * height), np.uint8).reshape(-1, width, 4))
        if "pHYs" in chunks:
            output.pixel_shape = 1 / Fraction(
                *struct.unpack_from(">II", chunks["pHYs"]))
    return output


def read_sheet(paths):
    """Also checks that the cells are in rows, and that the list is true."""
    listing, path = sorted(paths, key=lambda path: path.suffix != ".json")
    facts = json.loads(listing.read_text())
    with Image.open(path) as image:
        pixels = rgba(image)
        assert facts["meta"]["size"] == dict(zip("wh", image.size))
    assert facts["meta"]["image"] == path.name
    output = Output([], [Fraction(0)])
    for i, frame in enumerate(facts["frames"]):
        x, y, width, height = (frame["frame"][key] for key in "xywh")
        output.columns = pixels.shape[1] // width
        assert (y / height, x / width) == divmod(i, output.columns)
        output.pictures.append(pixels[y:y + height, x:x + width])
        output.times.append(output.times[-1]
                            + Fraction(frame["duration"], 1000))
    assert y + height == len(pixels), "there is a row to spare"
    return output


def read_chapters(path):
    return {chapter["tags"]["title"]: Fraction(chapter["start_time"])
            for chapter in json.loads(read_output(
                "ffprobe", "-v", "error", "-of", "json", "-show_chapters",
                path))["chapters"]}


def read(paths, format, has_sound):
    if format == "jng":
        return read_jngs(paths)
    if format == "mng":
        return read_mng(*paths)
    if format == "sheet":
        return read_sheet(paths)
    if format in ("png", "jpg"):
        return read_images(paths, format)
    assert len(paths) == 1, f"{len(paths)} files were written"
    if format in ("apng", "webp", "gif"):
        return read_animation(paths[0], format)
    return read_movie(paths[0], format, has_sound)
