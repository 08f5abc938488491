# SPDX-License-Identifier: LGPL-2.1-or-later
"""A cut by copying with mngmux, beside decoding the same frames."""

import tempfile
from pathlib import Path

from . import players
from .report import ratio, row, seconds, table
from .runner import BenchError, Meter


def report(paths: list[Path], meter: Meter, folder: Path) -> None:
    table("Cutting out the middle third", "Workload", "Copying", "Decoding",
          "Copying over decoding", "Size over the source's")
    with tempfile.TemporaryDirectory(dir=folder) as name:
        output = Path(name) / "cut.mng"
        for path in paths:
            third = players.count_plugin_frames(path) // 3
            start = ["gst-launch-1.0", "-q", "filesrc", f"location={path}",
                     "!", "mngdemux",
                     f"fragment=frames({third}-{2 * third - 1})", "!"]
            decoding, copying = meter.medians([
                [*start, "mngdec", "!", players.RGBA, "!", "fakesink"],
                [*start, "mngmux", "!", "filesink", f"location={output}"]])
            if players.count_plugin_frames(output) != third:
                raise BenchError(f"{path}: the cut has other frames")
            row(path.stem, seconds(copying.time), seconds(decoding.time),
                ratio(copying.time, decoding.time),
                ratio(output.stat().st_size, path.stat().st_size))
