# SPDX-License-Identifier: LGPL-2.1-or-later
"""The plugin against libmng and FFmpeg."""

import tempfile
from pathlib import Path
from statistics import geometric_mean

from . import players
from .runner import BenchError, Command, Meter, Usage, build

# The least that libmng's wall time over ours should be, with all threads.
TARGETS = {"arcade": 8, "film": 6, "jng": 4, "sprites": 10, "patches": 3,
           "delta": 10}
MEAN_TARGET = 10
PNG_SEQUENCES = "arcade", "film"
THREADS = {"1 thread": 1, "all threads": players.ALL_THREADS}


def _print_heading(title: str) -> None:
    print(f"\n{title}; a ratio is theirs over ours\n{'':24}"
          f"{'wall s':>8}{'ratio':>7}{'CPU s':>9}{'ratio':>7}"
          f"{'peak MiB':>10}{'ratio':>7}")


def _print_row(label: str, usage: Usage, peer: Usage | None = None) -> None:
    wall, cpu, memory = (
        [f"{theirs / ours:.2f}" for theirs, ours in zip(peer, usage)]
        if peer else [""] * 3)
    print(f"  {label:22}{usage.wall:8.3f}{wall:>7}{usage.cpu:9.3f}{cpu:>7}"
          f"{usage.memory:10.1f}{memory:>7}".rstrip())


def _verdict(ratio: float, target: int) -> str:
    return f"target {target}: {'met' if ratio >= target else 'MISSED'}"


def _count_frames(path: Path, libmng_output: str) -> int:
    """Keeps a decoder that stops early from looking fast."""
    ours, theirs = players.count_plugin_frames(path), int(libmng_output)
    if ours != theirs:
        raise BenchError(f"{path}: the plugin gives {ours} frames, "
                         f"libmng {theirs}")
    return ours


def with_libmng(paths: list[Path], meter: Meter, folder: Path,
                other_driver: Command | None) -> None:
    driver = [build("libmng-play", folder, "-lmng")]
    ratios: dict[str, list[float]] = {label: [] for label in THREADS}
    _print_heading("Against libmng")
    for path in paths:
        libmng, output = players.libmng(driver, path)
        if other_driver:
            libmng, _ = players.libmng(other_driver, path)
        print(f"{path.stem}: {_count_frames(path, output)} frames, "
              f"{path.stat().st_size / 1e6:.1f} MB")
        theirs, *ours = meter.medians(
            [libmng, *(players.plugin(path, n) for n in THREADS.values())])
        _print_row("libmng", theirs)
        for label, usage in zip(THREADS, ours):
            _print_row(f"gst-mng, {label}", usage, theirs)
            ratios[label].append(theirs.wall / usage.wall)
        print("  " + _verdict(ratios["all threads"][-1], TARGETS[path.stem]))

    means = {label: geometric_mean(ratios[label]) for label in THREADS}
    print("Geometric mean of the wall time ratios")
    for label, mean in means.items():
        print(f"  {'gst-mng, ' + label:30}{mean:7.2f}")
    if len(paths) == len(TARGETS):
        print("  " + _verdict(means["all threads"], MEAN_TARGET))


def with_ffmpeg(paths: list[Path], meter: Meter, folder: Path) -> None:
    recordings = [path for path in paths if path.stem in PNG_SEQUENCES]
    if recordings:
        _print_heading("Against FFmpeg on the frames as PNG files")
    for path in recordings:
        print(path.stem)
        with tempfile.TemporaryDirectory(dir=folder) as name:
            players.write_png_sequence(path, Path(name))
            for label, threads in THREADS.items():
                theirs, ours = meter.medians([
                    players.ffmpeg(Path(name), threads),
                    players.plugin(path, threads)])
                _print_row(f"FFmpeg, {label}", theirs)
                _print_row(f"gst-mng, {label}", ours, theirs)
