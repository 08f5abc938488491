# SPDX-License-Identifier: LGPL-2.1-or-later
"""mngenc's sizes and times, beside ImageMagick, advmng and pngenc."""

import os
import shutil
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean

from . import jobs
from .report import ratio, row, seconds, table
from .runner import Command, Meter, empty_folder, run

# Files of the corpus, and the least format that holds their frames.
ANIMATIONS = {
    "advancecomp/mappy.mng": "RGB",
    "kopete/newmessage.mng": "RGBA",
    "libmng/linux.mng": "RGBA",
    "misc/cs-water_n.mng": "RGB",
    "misc/silx-process-working.mng": "RGBA",
    "misc/thermite3d-thermite_logo.mng": "RGB",
    "misc/topmod-insert_edge.mng": "RGB",
    "mngsuite/australia1.mng": "RGBA",
    "qt/ball.mng": "RGBA",
    "qt/fire.mng": "RGB",
}
RATE = 10
FILM_FRAMES = 20


def _launch(line: str, **files: Path) -> Command:
    """The files are put in after the line is split, so they may have blanks.
    """
    return ["gst-launch-1.0", "-q",
            *(word.format(**files) for word in line.split())]


def _decode(source: Path, pixels: str, rest: str, output: Path) -> None:
    run(_launch("filesrc location={source} ! mngdemux ! mngdec ! "
                f"video/x-raw,format={pixels} ! {rest} location={{output}}",
                source=source, output=output))


def _find_animations(folder: Path) -> dict[Path, str]:
    corpus = Path(os.environ.get("MNG_CORPUS", ""))
    found = {corpus / name: pixels for name, pixels in ANIMATIONS.items()
             if (corpus / name).exists()}
    if not found:
        print("MNG_CORPUS is not set, so real animations are left out",
              file=sys.stderr)
    recording = jobs.record_mame(folder)
    return {**found, recording: "RGB"} if recording else found


def _compare_writers(animations: dict[Path, str], meter: Meter,
                     folder: Path) -> None:
    """All writers get the same PNG files, and one delay for all."""
    table("Writing MNG", "Animation", "Frames", "`lc`", "Over ImageMagick's",
          "`full`, effort 9", "Over advmng's", "Its time", "advmng's")
    magick, advmng, lc, full = (
        folder / f"{name}.mng" for name in ("magick", "advmng", "lc", "full"))
    sizes, times = [], []
    for source, pixels in animations.items():
        pattern = empty_folder(folder / "frames") / "%05d.png"
        _decode(source, pixels, "pngenc ! multifilesink", pattern)
        frames = sorted(map(str, pattern.parent.iterdir()))
        line = ("multifilesrc location={pattern} "
                f"caps=image/png,framerate={RATE}/1 ! pngdec ! mngenc %s ! "
                "mngmux ! filesink location={output}")
        run(["convert", "-delay", str(100 // RATE), "-dispose", "background",
             *frames, "-strip", str(magick)])
        run(_launch(line % "profile=lc", pattern=pattern, output=lc))
        theirs, ours = meter.medians([
            ["advmng", "--quiet", "--add", str(RATE), str(advmng), *frames],
            _launch(line % "profile=full effort=9", pattern=pattern,
                    output=full)])
        size = {path: path.stat().st_size
                for path in (magick, advmng, lc, full)}
        sizes.append(size[full] / size[advmng])
        times.append((ours.time, theirs.time))
        row(source.stem, len(frames), size[lc], ratio(size[lc], size[magick]),
            size[full], f"{sizes[-1]:.2f}", *map(seconds, times[-1]))
    row("All", "", "", "", "", f"{geometric_mean(sizes):.2f}",
        *(seconds(sum(column)) for column in zip(*times)))


def _compare_efforts(film: Path, meter: Meter, folder: Path) -> None:
    encoders = ["pngenc", "mngenc effort=0", "mngenc", "mngenc effort=9",
                "mngenc quality=85"]
    raw = folder / "film.rgb"
    outputs = [folder / f"film-{n}" for n in range(len(encoders))]
    _decode(film, "RGB", f"identity eos-after={FILM_FRAMES + 1} ! filesink",
            raw)
    usages = meter.medians([
        _launch("filesrc location={raw} blocksize=2764800 ! rawvideoparse "
                f"format=rgb width=1280 height=720 ! {encoder} ! "
                "filesink location={output}", raw=raw, output=output)
        for encoder, output in zip(encoders, outputs)])
    table(f"Encoding {FILM_FRAMES} frames of film", "Encoder", "Time",
          "Times as fast as `pngenc`", "Size over `pngenc`'s", "Peak memory")
    for encoder, usage, output in zip(encoders, usages, outputs):
        row(f"`{encoder}`", seconds(usage.time),
            ratio(usages[0].time, usage.time),
            ratio(output.stat().st_size, outputs[0].stat().st_size),
            f"{usage.memory:.0f} MiB")


def report(paths: list[Path], meter: Meter, folder: Path) -> None:
    animations = _find_animations(folder)
    with tempfile.TemporaryDirectory(dir=folder) as name:
        if animations and shutil.which("advmng") and shutil.which("convert"):
            _compare_writers(animations, meter, Path(name))
        for path in paths:
            if path.stem == "film":
                _compare_efforts(path, meter, Path(name))
