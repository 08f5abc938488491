# SPDX-License-Identifier: LGPL-2.1-or-later
"""How the plugin copes with long recordings, made by repeating a short one."""

import math
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median

from . import axes, players, seeking
from .chunks import Recording, read_recording, write_repeated
from .report import ratio, row, seconds, table
from .runner import BenchError, Clock, Meter

LONG_SECONDS = 2 * 3600
LONG_BYTES = 4 * 2**30
CHAIN_FRAMES = 400000


def _describe_seeks(times: list[float]) -> str:
    return (f"{1000 * median(times):.1f} ms in the median, "
            f"{1000 * max(times):.1f} ms at worst, of {len(times)}")


def _size(recording: Recording) -> int:
    return sum(map(len, recording.images))


@contextmanager
def _repeated(recording: Recording, times: int,
              folder: Path) -> Iterator[Path]:
    """A temporary file, which writing leaves in the page cache."""
    size = times * _size(recording)
    if shutil.disk_usage(folder).free < size:
        raise BenchError(f"{folder} needs {size / 2**30:.1f} GiB free")
    with tempfile.TemporaryDirectory(dir=folder) as name:
        path = Path(name) / "repeated.mng"
        write_repeated(recording, times, path)
        yield path


def _report_growth(path: Path, meter: Meter, folder: Path) -> None:
    with _repeated(read_recording(path), 10, folder) as longer:
        short, long = meter.medians([players.plugin(file, players.ALL_THREADS)
                                     for file in (path, longer)])
    row(f"{path.stem} at ten times the length",
        f"{ratio(long.time, short.time)} times the time, and "
        f"{long.memory - short.memory:.1f} MiB more memory")


def _report_long_recording(path: Path, folder: Path, clock: Clock) -> None:
    recording = read_recording(path)
    times = max(
        math.ceil(LONG_SECONDS * recording.rate / len(recording.images)),
        LONG_BYTES // _size(recording) + 1)
    n_frames = times * len(recording.images)
    with _repeated(recording, times, folder) as long:
        timings = seeking.probe(players.pipeline(long, players.ALL_THREADS),
                                n_frames, recording.rate, clock)
    row(f"{n_frames / recording.rate / 3600:.1f} hours and "
        f"{times * _size(recording) / 2**30:.1f} GiB, cached: the first frame",
        seconds(timings.first_frame))
    row("Its duration", seconds(timings.duration))
    row("An accurate seek after that", _describe_seeks(timings.seeks))


def _report_delta_chain(folder: Path, clock: Clock) -> None:
    with tempfile.TemporaryDirectory(dir=folder) as name:
        path = axes.write(axes.deltas, CHAIN_FRAMES, Path(name))
        cold, *warm = seeking.probe(
            players.pipeline(path, players.ALL_THREADS), CHAIN_FRAMES,
            axes.RATE, clock).seeks
    row(f"A chain of {CHAIN_FRAMES:,} deltas of {axes.SIDE}x{axes.SIDE}: "
        "the first seek to its end", seconds(cold))
    row("A seek after that", _describe_seeks(warm))


def _report_reverse(path: Path, runs: int, clock: Clock) -> None:
    words = players.pipeline(path, players.ALL_THREADS)
    ratios = [seeking.time_play(words, -1, clock)
              / seeking.time_play(words, 1, clock) for _ in range(runs)]
    row(f"Reverse play of {path.stem}, over forward play",
        f"{median(ratios):.1f}")


def report(paths: list[Path], meter: Meter, folder: Path, runs: int) -> None:
    """The first of `paths` is a recording."""
    table("Long files and seeks", "Measure", "Figure")
    _report_growth(paths[0], meter, folder)
    _report_long_recording(paths[0], folder, meter.clock)
    _report_delta_chain(folder, meter.clock)
    for path in paths:
        _report_reverse(path, runs, meter.clock)
    axes.report(meter, folder)
