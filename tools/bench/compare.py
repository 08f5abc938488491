# SPDX-License-Identifier: LGPL-2.1-or-later
"""The decoder against its floor, against libmng and against FFmpeg."""

import tempfile
from pathlib import Path
from statistics import geometric_mean

from . import players
from .report import ratio, row, seconds, table
from .runner import BenchError, Command, Meter, Usage

# One slow spell must not decide a ratio, so the middle round counts.
LIBMNG_ROUNDS = 3
PNG_SEQUENCES = "arcade", "film"


def _time_libmng(driver: Command, path: Path, meter: Meter) -> Usage:
    """In the fastest mode that plays the file. Comparing the numbers of frames
    keeps a decoder that stops early from looking fast."""
    try:
        usage, output = meter.once([*driver, "-s", str(path)])
    except BenchError:
        usage, output = meter.once([*driver, str(path)])
    theirs = int(output[0]) if len(output) == 1 else len(output) - 1
    ours = players.count_plugin_frames(path)
    if ours != theirs:
        raise BenchError(f"{path}: the plugin gives {ours} frames, "
                         f"libmng {theirs}")
    return usage


def with_floor(paths: list[Path], meter: Meter, floor: str) -> None:
    table("Decoding to RGBA", "Workload", "Floor", "One thread",
          "Over the floor", "All threads", "Peak memory")
    for path in paths:
        least, single, ours = meter.medians([
            [floor, str(path)], players.plugin(path, 1),
            players.plugin(path, players.ALL_THREADS)])
        row(path.stem, seconds(least.time), seconds(single.time),
            ratio(single.time, least.time), seconds(ours.time),
            f"{ours.memory:.0f} MiB")


def with_libmng(paths: list[Path], meter: Meter,
                driver: Command) -> dict[str, float]:
    """Returns each workload's ratio."""
    ratios = {}
    table("Decoding, against libmng", "Workload", "libmng", "Over gst-mng",
          "libmng's peak memory")
    for path in paths:
        command = players.plugin(path, players.ALL_THREADS)
        rounds = [(_time_libmng(driver, path, meter),
                   meter.medians([command])[0]) for _ in range(LIBMNG_ROUNDS)]
        rounds.sort(key=lambda usages: usages[0].time / usages[1].time)
        theirs, ours = rounds[LIBMNG_ROUNDS // 2]
        ratios[path.stem] = theirs.time / ours.time
        row(path.stem, seconds(theirs.time), ratio(theirs.time, ours.time),
            f"{theirs.memory:.0f} MiB")
    print("\nThe geometric mean of the ratios is "
          f"{geometric_mean(ratios.values()):.1f}.")
    return ratios


def with_ffmpeg(paths: list[Path], meter: Meter, folder: Path) -> None:
    paths = [path for path in paths if path.stem in PNG_SEQUENCES]
    if paths:
        table("Decoding, against FFmpeg on PNG files", "Workload", "FFmpeg",
              "Over gst-mng")
    for path in paths:
        with tempfile.TemporaryDirectory(dir=folder) as name:
            players.write_png_sequence(path, Path(name))
            theirs, ours = meter.medians([
                players.ffmpeg(Path(name), "-f", "null", "-"),
                players.plugin(path, players.ALL_THREADS)])
        row(path.stem, seconds(theirs.time), ratio(theirs.time, ours.time))
