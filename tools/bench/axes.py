# SPDX-License-Identifier: LGPL-2.1-or-later
"""How the time grows with the number of objects, segments, tags and
deltas. To run only this: python3 -m bench.axes PLUGIN_DIR"""

import argparse
import sys
import tempfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import median

from . import players, seeking
from .chunks import MNG_SIGNATURE, chunk, fields
from .report import ratio, row, table
from .runner import BenchError, Meter

SMALL, LARGE = 2000, 20000
SIDE = 8
RATE = 100
LAST_ID = 65535
N_SCANS = 3

_PIXELS = chunk("IDAT", zlib.compress((b"\0" + b"\1\2\3" * SIDE) * SIDE))
_IMAGE = (fields("IHDR", "IIBBBBB", SIDE, SIDE, 8, 2, 0, 0, 0) + _PIXELS
          + chunk("IEND"))

# Gives the chunks of a file of so many frames.
Writer = Callable[[int], Iterator[bytes]]


def _hidden_objects(n: int) -> bytes:
    return b"".join(fields("DEFI", "HB", number + 1, 1) + _IMAGE
                    for number in range(n))


def _cycle(n: int) -> Iterator[bytes]:
    yield _hidden_objects(n)
    yield fields("SHOW", "HHB", 1, n, 6) * n


def _one_visible(n: int) -> Iterator[bytes]:
    yield _hidden_objects(n)
    for number in range(1, n + 1):
        yield (fields("SHOW", "HHB", 1, n, 1)
               + fields("SHOW", "HHB", number, number, 3) + chunk("SHOW"))


def _frozen_object_moves(n: int) -> Iterator[bytes]:
    yield _hidden_objects(n) + chunk("SAVE")
    for number in range(1, n + 1):
        yield (chunk("SEEK") + fields("MOVE", "HHBii", number, number, 0, 1, 1)
               + fields("SHOW", "H", number))


def _seek_discards(n: int) -> Iterator[bytes]:
    yield _hidden_objects(n) + chunk("SAVE")
    yield (chunk("SEEK") + fields("DEFI", "H", LAST_ID) + _IMAGE) * n


def _chapters(n: int) -> Iterator[bytes]:
    """One in five frames, which stays within the limit on chapters."""
    yield chunk("SAVE")
    for number in range(n):
        if number % 5 == 0:
            yield chunk("SEEK", b"chapter %d" % number)
        yield _IMAGE


def _tags(n: int) -> Iterator[bytes]:
    """One in 80 frames, which stays within the limit on tags."""
    for number in range(n):
        if number % 80 == 0:
            yield chunk("tEXt", b"Comment\0number %d" % number)
        yield _IMAGE


def deltas(n: int) -> Iterator[bytes]:
    yield fields("DEFI", "HBB", 1, 1, 1) + _IMAGE
    yield fields("SHOW", "HHB", 1, 1, 3)
    yield (fields("DHDR", "HBBIIII", 1, 1, 1, SIDE, SIDE, 0, 0) + _PIXELS
           + chunk("IEND")) * n


AXES: dict[str, Writer] = {
    "Objects, with a cycling SHOW": _cycle,
    "Objects, of which one is visible": _one_visible,
    "Segments that move a frozen object": _frozen_object_moves,
    "Segments that discard an object": _seek_discards,
    "Chapters": _chapters,
    "Tags": _tags,
    "Deltas": deltas,
}


def write(writer: Writer, n: int, folder: Path) -> Path:
    path = folder / f"{n}.mng"
    path.write_bytes(MNG_SIGNATURE
                     + fields("MHDR", "7I", SIDE, SIDE, RATE, 0, 0, 0, 0)
                     + b"".join(writer(n)) + chunk("MEND"))
    return path


def _measure(writer: Writer, meter: Meter, folder: Path) -> list[str]:
    paths = {n: write(writer, n, folder) for n in (LARGE, SMALL)}
    large, small = meter.medians(
        [players.plugin(path, 1) for path in paths.values()])
    scans = [median(seeking.time_scan(players.pipeline(path, 1), n, RATE,
                                      meter.clock) for _ in range(N_SCANS))
             for n, path in paths.items()]
    return [ratio(large.time, small.time), ratio(*scans)]


def report(meter: Meter, folder: Path) -> None:
    table(f"The time for {LARGE:,} frames over that for {SMALL:,}",
          "What grows with the frames", "Whole process",
          "First frame and duration")
    with tempfile.TemporaryDirectory(dir=folder) as name:
        for label, writer in AXES.items():
            row(label, *_measure(writer, meter, Path(name)))


def _main() -> None:
    parser = argparse.ArgumentParser("bench.axes", description=__doc__)
    parser.add_argument("plugin_dir", type=Path)
    parser.add_argument("--runs", type=int, default=3, choices=range(1, 100),
                        metavar="N", help="runs of each file (default: 3)")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        players.use_plugin(options.plugin_dir.resolve(),
                           folder / "registry.bin")
        report(Meter(folder, options.runs), folder)


if __name__ == "__main__":
    try:
        _main()
    except (BenchError, OSError) as error:
        sys.exit(f"bench: {error}")
