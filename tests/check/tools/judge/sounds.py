# SPDX-License-Identifier: LGPL-2.1-or-later
"""Draws sounds, and writes them.

Each channel is a noise of its own. Any stretch of it is thus a mark that tells
which channel it came from, and from when.
"""

import struct
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from harness import read_output

# In the order of a WAV's mask.
SPEAKERS = "FL FR FC LFE BL BR FLC FRC BC SL SR".split()
LAYOUTS = {name: speakers.split() for name, speakers in {
    "2.1": "FL FR LFE", "3.0": "FL FR FC", "4.0": "FL FR FC BC",
    "quad": "FL FR BL BR", "5.0": "FL FR FC BL BR",
    "5.1": "FL FR FC LFE BL BR", "7.1": "FL FR FC LFE BL BR SL SR"}.items()}

# The extension, FFmpeg's encoder, the rates, and the layouts or the counts of
# channels that have none.
CONTAINERS = {
    "wav": ("wav", None, (8000, 22050, 44100, 48000, 96000), (1, 2)),
    "speakers": ("wav", None, (44100, 48000), (3, 4, 5, 6, 7, 8, 9, 16)),
    "surround": ("wav", None, (44100, 48000),
                 ("2.1", "3.0", "quad", "5.1", "7.1")),
    "flac": ("flac", "flac", (32000, 44100), (1, 2, "5.1")),
    "aiff": ("aiff", "pcm_s16be", (11025, 44100), (1, 2)),
    "mp3": ("mp3", "libmp3lame", (22050, 44100, 48000), (1, 2)),
    "vorbis": ("ogg", "libvorbis", (44100, 48000), (1, 2)),
    "opus": ("opus", "libopus", (48000,), (1, 2)),
    "aac": ("m4a", "aac", (44100, 48000), (1, 2)),
    "ts": ("ts", "mp2", (44100, 48000), (1, 2)),
}
# Decoders agree on the length of these to the sample.
LOSSLESS = ("wav", "speakers", "surround", "flac", "aiff")


@dataclass(frozen=True)
class Sound:
    container: str
    rate: int
    channels: int
    layout: str  # None if it states none
    seconds: Fraction
    number: int = 0  # Of its input. Each has other noises.

    def __str__(self):
        return f"sound{self.number}.{CONTAINERS[self.container][0]}"

    def is_lfe(self, channel):
        return bool(self.layout) and LAYOUTS[self.layout][channel] == "LFE"

    def samples(self):
        count = round(self.seconds * self.rate)
        hertz = np.fft.rfftfreq(count, 1 / self.rate)
        columns = []
        for channel in range(self.channels):
            # Codecs keep only the bass of an LFE.
            low, high = (30, 110) if self.is_lfe(channel) else (300, 2000)
            phases = np.random.default_rng(
                channel + 100 * self.number).random(len(hertz))
            noise = np.fft.irfft(np.exp(2j * np.pi * phases)
                                 * ((low < hertz) & (hertz < high)), count)
            columns.append(noise * 2500 / noise.std())
        return np.stack(columns, 1).astype("<i2")

    def wav(self):
        header = struct.pack(
            "<HHIIHH", 0xFFFE if self.layout else 1, self.channels, self.rate,
            2 * self.channels * self.rate, 2 * self.channels, 16)
        if self.layout:
            header += struct.pack("<HHI", 22, 16, sum(
                1 << SPEAKERS.index(name) for name in LAYOUTS[self.layout]))
            header += bytes.fromhex("0100000000001000800000aa00389b71")
        return riff(b"RIFF", b"WAVE" + riff(b"fmt ", header)
                    + riff(b"data", self.samples().tobytes()))

    def write(self, folder):
        path, encoder = folder / str(self), CONTAINERS[self.container][1]
        plain = folder / f"sound{self.number}.wav"
        plain.write_bytes(self.wav())
        if encoder:
            read_output("ffmpeg", "-v", "error", "-i", plain, "-c:a", encoder,
                        path)
        return path


def riff(name, data):
    return name + struct.pack("<I", len(data)) + data


def draw_own_sound(rng):
    """For one joined input. Its length is the same after any resampling."""
    return Sound("wav", 48000, rng.choice((1, 2)), None,
                 Fraction(rng.randint(25, 90), 100))


def draw_sound(rng, seconds, is_still):
    """Most outlast the film, and some end within it."""
    container = rng.choice(LOSSLESS if is_still else tuple(CONTAINERS))
    _, _, rates, layouts = CONTAINERS[container]
    layout = rng.choice(layouts)
    seconds = (Fraction(rng.randint(60, 130), 100) if is_still else
               max(Fraction(1, 4), seconds * rng.choice((3, 15, 15)) / 4))
    if layout in LAYOUTS:
        return Sound(container, rng.choice(rates), len(LAYOUTS[layout]),
                     layout, seconds)
    return Sound(container, rng.choice(rates), layout, None, seconds)
