# SPDX-License-Identifier: LGPL-2.1-or-later
"""The decoder against libmng and FFmpeg, and its YUV against its RGBA."""

import tempfile
from pathlib import Path
from statistics import geometric_mean

from . import players
from .report import at_least, at_most, row, seconds, table
from .runner import BenchError, Command, Meter, Usage

# The least that libmng's wall time over ours should be, with all threads.
TARGETS = {"arcade": 14, "film": 9, "jng": 7, "sprites": 25, "patches": 7,
           "delta": 25}
# One slow spell must not decide a ratio, so the middle round counts.
LIBMNG_ROUNDS = 3
YUV_TARGET = at_most(1.5)
YUV_WORKLOADS = "arcade", "jng", "sprites"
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


def with_libmng(paths: list[Path], meter: Meter,
                driver: Command) -> dict[str, float]:
    """Returns each workload's ratio."""
    ratios, single_ratios = {}, []
    table("Decoding to RGBA", "Workload", "libmng", "One thread",
          "All threads", "Ratio", "Target", "Peak memory", "libmng's")
    for path in paths:
        commands = [players.plugin(path, n) for n in (1, players.ALL_THREADS)]
        rounds = [(_time_libmng(driver, path, meter), *meter.medians(commands))
                  for _ in range(LIBMNG_ROUNDS)]
        rounds.sort(key=lambda usages: usages[0].wall / usages[2].wall)
        theirs, single, ours = rounds[LIBMNG_ROUNDS // 2]
        target = at_least(TARGETS[path.stem])
        ratios[path.stem] = theirs.wall / ours.wall
        single_ratios.append(theirs.wall / single.wall)
        row(path.stem, *(seconds(u.wall) for u in (theirs, single, ours)),
            target.judge(ratios[path.stem], 1), target,
            f"{ours.memory:.0f} MiB", f"{theirs.memory:.0f} MiB")
    print("\nThe geometric mean of the ratios is "
          f"{geometric_mean(ratios.values()):.1f}, or "
          f"{geometric_mean(single_ratios):.1f} with one thread.")
    return ratios


def with_yuv(paths: list[Path], meter: Meter) -> None:
    paths = [path for path in paths if path.stem in YUV_WORKLOADS]
    if paths:
        table("Decoding to I420", "Workload", "RGBA", "I420",
              f"Ratio, {YUV_TARGET}")
    for path in paths:
        rgba, yuv = meter.medians(
            [players.plugin(path, players.ALL_THREADS, output)
             for output in (players.RGBA, players.I420)])
        row(path.stem, seconds(rgba.wall), seconds(yuv.wall),
            YUV_TARGET.judge(yuv.wall / rgba.wall))


def with_ffmpeg(paths: list[Path], meter: Meter, folder: Path) -> None:
    paths = [path for path in paths if path.stem in PNG_SEQUENCES]
    if paths:
        table("Decoding, against FFmpeg on PNG files", "Workload", "FFmpeg",
              "gst-mng", "Ratio")
    for path in paths:
        with tempfile.TemporaryDirectory(dir=folder) as name:
            players.write_png_sequence(path, Path(name))
            theirs, ours = meter.medians([
                players.ffmpeg(Path(name), "-f", "null", "-"),
                players.plugin(path, players.ALL_THREADS)])
        row(path.stem, seconds(theirs.wall), seconds(ours.wall),
            f"{theirs.wall / ours.wall:.1f}")
