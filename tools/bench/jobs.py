# SPDX-License-Identifier: LGPL-2.1-or-later
"""Whole conversions with mng2video, beside FFmpeg and `advmng -x`."""

import os
import shutil
from collections.abc import Iterable
from pathlib import Path

from . import players
from .chunks import read_recording, write_repeated
from .report import at_most, row, seconds, table
from .runner import BenchError, Command, Meter, empty_folder, run

CLIP_SECONDS = 5
LONG_SECONDS = 60
COPY_TIME = at_most(3)
COPY_SIZE = at_most(1.05)
FFMPEG_TIME = at_most(1)
OVERHEAD = at_most(0.1)
APNG_SIZE = at_most(3)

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


def record_mame(folder: Path, name: str, length: int) -> Path | None:
    """Pong needs no ROM. One size throughout keeps FFmpeg from scaling."""
    path = folder / f"{name}.mng"
    mame = shutil.which("mame") or shutil.which("/usr/games/mame")
    if not path.exists() and mame:
        run(["env", "-C", str(folder), "SDL_VIDEODRIVER=dummy",
             "SDL_AUDIODRIVER=dummy", mame, "pong", "-video", "none",
             "-sound", "none", "-nothrottle", "-skip_gameinfo",
             "-snapshot_directory", ".", "-snapsize", "640x480",
             "-seconds_to_run", str(length), "-mngwrite", "part.mng"])
        (folder / "part.mng").replace(path)
    return path if path.exists() else None


def _count_frames(path: Path) -> int:
    return int(run(["ffprobe", "-v", "error", "-count_packets", "-of",
                    "csv=p=0", "-show_entries", "stream=nb_read_packets",
                    str(path)]).split(",")[0])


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
              f"Over decoding, {COPY_TIME}",
              f"Size over the source's, {COPY_SIZE}")
        folder = self._folder / "copy"
        for kind in "mov", "apng", "png":
            decoding, ours = self._meter.medians([
                players.plugin(source, players.ALL_THREADS),
                self._convert(source, folder / f"out.{kind}")], folder)
            row(f"`.{kind}`", seconds(ours.wall),
                COPY_TIME.judge(ours.wall / decoding.wall),
                COPY_SIZE.judge(_size(*folder.iterdir()) / _size(source)))

    def cut(self, source: Path) -> Path:
        """The start of a recording, since encoders are slow."""
        whole = read_recording(source)
        clip = self._folder / source.name
        write_repeated(whole._replace(
            images=whole.images[:CLIP_SECONDS * whole.rate]), 1, clip)
        return clip

    def _time_extraction(self, source: Path) -> float | None:
        """The first step of the usual way from MNG to video."""
        if not shutil.which("advmng"):
            return None
        folder = self._folder / "advmng"
        usage, = self._meter.medians([
            ["env", "-C", str(folder), "advmng", "--extract", "--quiet",
             "--shrink-fast", str(source)]], folder)
        return usage.wall

    def _encode(self, source: Path, kinds: Iterable[str]) -> dict[str, float]:
        recording = read_recording(source)
        frames = empty_folder(self._folder / "frames")
        players.write_png_sequence(source, frames)
        extraction = self._time_extraction(source)
        # All that an MP4 or a WebM needs but the encoder and the muxer.
        rest, = self._meter.medians(
            [self._convert(source, "-", "--format", "y4m")])
        ratios = {}
        for kind in kinds:
            options = FFMPEG_OPTIONS[kind]
            outputs = [self._folder / f"{who}.{kind}" for who in "ab"]
            ours, theirs = self._meter.medians([
                self._convert(source, outputs[0]),
                players.ffmpeg(frames, *options.split(), str(outputs[1]),
                               rate=recording.rate)])
            if any(_count_frames(output) != len(recording.images)
                   for output in outputs):
                raise BenchError(f"{source}: the .{kind} files lack frames")
            label, ratio = f"{source.stem} to .{kind}", ours.wall / theirs.wall
            if extraction:
                ratios[label] = (extraction + theirs.wall) / ours.wall
            row(label, seconds(ours.wall), seconds(theirs.wall),
                seconds(extraction + theirs.wall) if extraction else "",
                FFMPEG_TIME.judge(ratio) if kind in LOSSY else f"{ratio:.2f}",
                f"{_size(outputs[0]) / _size(outputs[1]):.2f}",
                OVERHEAD.judge(rest.cpu / ours.cpu) if kind in LOSSY else "",
                f"{ours.cpu / ours.wall:.1f}")
        return ratios

    def encode(self, clips: list[Path],
               long: Path | None) -> dict[str, float]:
        """Returns the time of advmng and FFmpeg over ours, for each job.

        The `long` recording shows what is left when start-up counts less.
        """
        table("Whole conversions", "Job", "mng2video", "FFmpeg",
              "advmng and FFmpeg", f"Time over FFmpeg's, lossy {FFMPEG_TIME}",
              "Size over FFmpeg's", f"CPU outside the encoder, {OVERHEAD}",
              "Cores busy")
        ratios = {}
        for clip in clips:
            ratios.update(self._encode(clip, FFMPEG_OPTIONS))
        if long:
            ratios.update(self._encode(long, ["mp4"]))
        return ratios

    def code_png(self, clip: Path) -> None:
        table("Coding PNG", "Job", "Time", "Cores busy",
              "Size over the source's")
        jobs = [(clip, ["--scale", "2"])]
        mappy = Path(os.environ.get("MNG_CORPUS", ""), "advancecomp/mappy.mng")
        if mappy.exists():
            jobs.append((mappy, []))
        for source, options in jobs:
            output = self._folder / "out.apng"
            ours, = self._meter.medians(
                [self._convert(source, output, *options)])
            size = _size(output) / _size(source)
            row(" ".join([source.stem, "to .apng", *options]),
                seconds(ours.wall), f"{ours.cpu / ours.wall:.1f}",
                f"{size:.2f}" if options
                else f"{APNG_SIZE.judge(size)}, target {APNG_SIZE}")
