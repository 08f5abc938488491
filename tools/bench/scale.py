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
from .runner import BenchError, Meter

LONG_SECONDS = 2 * 3600
LONG_BYTES = 4 * 2**30
CHAIN_FRAMES = 400000


def _print_figure(label: str, value: float, unit: str,
                  limit: float | None = None) -> None:
    verdict = ""
    if limit is not None:
        verdict = f"under {limit}: {'met' if value < limit else 'MISSED'}"
    print(f"  {label:32}{value:9.3f} {unit:4} {verdict}".rstrip())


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


def report_growth(path: Path, meter: Meter, folder: Path) -> None:
    print(f"\n{path.stem} at ten times the length, all threads")
    with _repeated(read_recording(path), 10, folder) as longer:
        short, long = meter.medians([players.plugin(file, players.ALL_THREADS)
                                     for file in (path, longer)])
    _print_figure("peak memory, once", short.memory, "MiB", 48)
    _print_figure("peak memory, ten times", long.memory, "MiB")
    _print_figure("growth", long.memory - short.memory, "MiB", 8)
    _print_figure("wall time, once", short.wall, "s")
    _print_figure("wall time, ten times", long.wall, "s")
    _print_figure("ratio", long.wall / short.wall, "", 10)
    axes.report(meter, folder)


def report_long_recording(path: Path, folder: Path) -> None:
    recording = read_recording(path)
    times = max(
        math.ceil(LONG_SECONDS * recording.rate / len(recording.images)),
        LONG_BYTES // _size(recording) + 1)
    n_frames = times * len(recording.images)
    print(f"\nA cached recording of {n_frames / recording.rate / 3600:.2f} "
          f"hours and {times * _size(recording) / 2**30:.2f} GiB")
    with _repeated(recording, times, folder) as long:
        timings = seeking.probe(players.pipeline(long, players.ALL_THREADS),
                                n_frames, recording.rate)
    _print_figure("first frame", timings.first_frame, "s", 0.5)
    _print_figure("duration", timings.duration, "s", 3)
    _print_figure(f"median of {len(timings.seeks)} accurate seeks",
                  1000 * median(timings.seeks), "ms")
    _print_figure("slowest seek", 1000 * max(timings.seeks), "ms", 50)


def report_reverse(paths: list[Path], runs: int) -> None:
    print("\nReverse play, in times a forward one")
    for path in paths:
        words = players.pipeline(path, players.ALL_THREADS)
        ratios = [seeking.time_play(words, -1) / seeking.time_play(words, 1)
                  for _ in range(runs)]
        _print_figure(path.stem, median(ratios), "", 4)


def report_delta_chain(folder: Path) -> None:
    print(f"\nSeeks in a chain of {CHAIN_FRAMES} deltas")
    with tempfile.TemporaryDirectory(dir=folder) as name:
        path = axes.write(axes.deltas, CHAIN_FRAMES, Path(name))
        cold, *warm = seeking.probe(
            players.pipeline(path, players.ALL_THREADS), CHAIN_FRAMES,
            axes.RATE).seeks
    _print_figure("the first, to the end", cold, "s")
    _print_figure(f"median of {len(warm)} more", 1000 * median(warm), "ms")
    _print_figure("slowest of those", 1000 * max(warm), "ms", 50)
