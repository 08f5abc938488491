# SPDX-License-Identifier: LGPL-2.1-or-later
"""What another output format, or a change to a workload, does to its time."""

import tempfile
from pathlib import Path

from . import players
from .chunks import Recording, fields, read_recording, write_repeated
from .report import ratio, row, table
from .runner import Meter

N_COPIES = 10
# Adobe RGB (1998): the gamma, and then white, red, green and blue.
ADOBE_RGB = (fields("gAMA", "I", 45471) + fields(
    "cHRM", "8I", 31270, 32900, 64000, 33000, 21000, 71000, 15000, 6000))


def repeat_images(recording: Recording) -> Recording:
    """As many frames, of which most equal the one before."""
    images = recording.images
    return recording._replace(
        images=[images[n // N_COPIES] for n in range(len(images))])


def _widen_gamut(recording: Recording) -> Recording:
    return recording._replace(head=recording.head + ADOBE_RGB)


# The workload, the name of the case, the change to the file, and the output.
CASES = [
    ("arcade", "to I420", None, players.I420),
    ("jng", "to I420", None, players.I420),
    ("sprites", "to I420", None, players.I420),
    ("jng", "to RGBA64", None, players.RGBA64),
    ("sprites", "to RGBA64", None, players.RGBA64),
    ("film", "with the cHRM of Adobe RGB", _widen_gamut, players.RGBA),
    ("arcade", f"with each image {N_COPIES} times", repeat_images,
     players.RGBA),
]


def report(paths: list[Path], meter: Meter, folder: Path) -> None:
    workloads = {path.stem: path for path in paths}
    cases = [case for case in CASES if case[0] in workloads]
    if cases:
        table("Other formats and inputs", "Case",
              "Over the plain workload to RGBA")
    for name, label, change, output in cases:
        with tempfile.TemporaryDirectory(dir=folder) as scratch:
            path = changed = workloads[name]
            if change:
                changed = Path(scratch, path.name)
                write_repeated(change(read_recording(path)), 1, changed)
            plain, variant = meter.medians([
                players.plugin(path, players.ALL_THREADS),
                players.plugin(changed, players.ALL_THREADS, output)])
        row(f"{name} {label}", ratio(variant.time, plain.time))
