# SPDX-License-Identifier: LGPL-2.1-or-later
"""Whole conversions with mng2video, beside FFmpeg and `advmng -x`."""

import math
import os
import re
import shutil
from pathlib import Path
from statistics import mean

from . import players, variants
from .chunks import read_recording, write_repeated
from .report import ratio, row, seconds, table
from .runner import BenchError, Command, Meter, empty_folder, run

CLIP_SECONDS = 5
# This makes arcade 1920x1120, and such frames take the encoders long.
UPLOAD_SECONDS = 1
UPLOAD_OPTIONS = "--scale", "5"
# In the corpus.
ICON = "kde-misc/rekonq-loading.mng"

_YUV = "-vf scale=out_color_matrix=bt709 -pix_fmt yuv420p "
# What makes FFmpeg do as mng2video does by default.
FFMPEG_OPTIONS = {
    "mov": "-c:v copy",
    "mkv": "-c:v ffv1 -level 3",
    "mp4": _YUV + "-c:v libx264 -preset medium -profile:v high -crf 17 "
                  "-movflags +faststart",
    "webm": _YUV + "-c:v libvpx-vp9 -b:v 0 -crf 28 -cpu-used 1 -row-mt 1",
}
LOSSY = "mp4", "webm"


def record_mame(folder: Path) -> Path | None:
    """Pong needs no ROM. One size throughout keeps FFmpeg from scaling."""
    path = folder / "pong.mng"
    mame = shutil.which("mame") or shutil.which("/usr/games/mame")
    if not path.exists() and mame:
        run(["env", "-C", str(folder), "SDL_VIDEODRIVER=dummy",
             "SDL_AUDIODRIVER=dummy", mame, "pong", "-video", "none",
             "-sound", "none", "-nothrottle", "-skip_gameinfo",
             "-snapshot_directory", ".", "-snapsize", "640x480",
             "-seconds_to_run", str(CLIP_SECONDS), "-mngwrite", "part.mng"])
        (folder / "part.mng").replace(path)
    return path if path.exists() else None


def _count_frames(path: Path) -> int:
    return int(run(["ffprobe", "-v", "error", "-count_packets", "-of",
                    "csv=p=0", "-show_entries", "stream=nb_read_packets",
                    str(path)]).split(",")[0])


def _luma_psnr(path: Path, lossless: Path) -> str:
    """Frames are matched by their numbers, since formats round times."""
    graph = ("[0]settb=1,setpts=N[a];"
             "[1]scale=out_color_matrix=bt709,format=yuv420p,"
             "settb=1,setpts=N[b];[a][b]psnr=stats_file=-")
    log = run(["ffmpeg", "-v", "error", "-i", str(path), "-i", str(lossless),
               "-lavfi", graph, "-f", "null", "-"])
    error = mean(map(float, re.findall(r"mse_y:(\S+)", log)))
    return f"{10 * math.log10(255 ** 2 / error):.1f} dB" if error else "exact"


def _size(*paths: Path) -> int:
    return sum(path.stat().st_size for path in paths)


class Jobs:
    """Runs `program`, which is mng2video, with its files in `folder`."""

    def __init__(self, program: Path, meter: Meter, folder: Path) -> None:
        self._program = program
        self._meter = meter
        self._folder = folder

    def _convert(self, source: Path, output: Path | str,
                 *options: str) -> Command:
        return [str(self._program), "--quiet", "--force", *options,
                str(source), str(output)]

    def copy(self, source: Path) -> None:
        table(f"Copying the frames of {source.stem}", "Output", "Time",
              "Over decoding", "Size over the source's")
        folder = self._folder / "copy"
        for kind in "mov", "apng", "png":
            decoding, ours = self._meter.medians([
                players.plugin(source, players.ALL_THREADS),
                self._convert(source, folder / f"out.{kind}")], folder)
            row(f"`.{kind}`", seconds(ours.time),
                ratio(ours.time, decoding.time),
                ratio(_size(*folder.iterdir()), _size(source)))

    def cut(self, source: Path, length: int = CLIP_SECONDS) -> Path:
        """The start of a recording, since encoders are slow."""
        whole = read_recording(source)
        clip = empty_folder(self._folder / f"{length}-s") / source.name
        write_repeated(whole._replace(
            images=whole.images[:length * whole.rate]), 1, clip)
        return clip

    def _time_extraction(self, source: Path) -> float | None:
        """The first step of the usual way from MNG to video."""
        if not shutil.which("advmng"):
            return None
        folder = self._folder / "advmng"
        usage, = self._meter.medians([
            ["env", "-C", str(folder), "advmng", "--extract", "--quiet",
             "--shrink-fast", str(source)]], folder)
        return usage.time

    def _make_lossless(self, source: Path, *options: str) -> Path:
        output = self._folder / "lossless.mov"
        run(self._convert(source, output, *options))
        return output

    def _encode(self, source: Path) -> dict[str, float]:
        recording = read_recording(source)
        frames = empty_folder(self._folder / "frames")
        players.write_png_sequence(source, frames)
        extraction = self._time_extraction(source)
        lossless = self._make_lossless(source)
        ratios = {}
        for kind, options in FFMPEG_OPTIONS.items():
            outputs = [self._folder / f"{who}.{kind}" for who in "ab"]
            ours, theirs = self._meter.medians([
                self._convert(source, outputs[0]),
                players.ffmpeg(frames, *options.split(), str(outputs[1]),
                               rate=recording.rate)])
            if any(_count_frames(output) != len(recording.images)
                   for output in outputs):
                raise BenchError(f"{source}: the .{kind} files lack frames")
            label = f"{source.stem} to .{kind}"
            if extraction:
                ratios[label] = (extraction + theirs.time) / ours.time
            row(label, seconds(ours.time), seconds(theirs.time),
                seconds(extraction + theirs.time) if extraction else "",
                ratio(_size(outputs[0]), _size(outputs[1])),
                *(_luma_psnr(output, lossless) if kind in LOSSY else ""
                  for output in outputs))
        return ratios

    def encode(self, clips: list[Path]) -> dict[str, float]:
        """Returns the time of advmng and FFmpeg over ours, for each job."""
        table("Whole conversions", "Job", "mng2video", "FFmpeg",
              "advmng and FFmpeg", "Size over FFmpeg's", "Luma PSNR",
              "FFmpeg's")
        ratios = {}
        for clip in clips:
            ratios.update(self._encode(clip))
        return ratios

    def upload(self, source: Path) -> None:
        table(f"The least effort, for {source.stem} enlarged", "Output",
              "Default", "`--effort 0`", "Ratio of times", "Ratio of sizes",
              "Luma PSNR at 0")
        clip = self.cut(source, UPLOAD_SECONDS)
        lossless = self._make_lossless(clip, *UPLOAD_OPTIONS)
        for kind in LOSSY:
            small, large = (self._folder / f"{who}.{kind}" for who in "ab")
            slow, quick = self._meter.medians([
                self._convert(clip, small, *UPLOAD_OPTIONS),
                self._convert(clip, large, *UPLOAD_OPTIONS, "--effort", "0")])
            row(f"`.{kind}`", seconds(slow.time), seconds(quick.time),
                ratio(quick.time, slow.time),
                ratio(_size(large), _size(small)), _luma_psnr(large, lossless))

    def repeat(self, source: Path) -> None:
        table(f"Converting {source.stem} with each image "
              f"{variants.N_COPIES} times", "Output",
              "Over the plain workload")
        repeats = self._folder / "repeats.mng"
        write_repeated(variants.repeat_images(read_recording(source)), 1,
                       repeats)
        plain, repeated = self._meter.medians(
            [self._convert(path, self._folder / "out.mkv")
             for path in (source, repeats)])
        row("`.mkv`", ratio(repeated.time, plain.time))

    def thumbnail(self, sources: list[Path]) -> None:
        table("Thumbnails", "Input", "Time", "Over `--version`")
        icon = Path(os.environ.get("MNG_CORPUS", ""), ICON)
        for source in [icon, *sources] if icon.exists() else sources:
            start, ours = self._meter.medians([
                [str(self._program), "--version"],
                self._convert(source, self._folder / "preview",
                              "--thumbnail", "256")])
            row(source.stem, f"{1000 * ours.time:.0f} ms",
                ratio(ours.time, start.time))

    def code_png(self, clip: Path) -> None:
        table("Coding PNG", "Job", "Time", "Size over the source's")
        jobs = [(clip, ["--scale", "2"])]
        mappy = Path(os.environ.get("MNG_CORPUS", ""), "advancecomp/mappy.mng")
        if mappy.exists():
            jobs.append((mappy, []))
        for source, options in jobs:
            output = self._folder / "out.apng"
            ours, = self._meter.medians(
                [self._convert(source, output, *options)])
            row(" ".join([source.stem, "to .apng", *options]),
                seconds(ours.time), ratio(_size(output), _size(source)))
