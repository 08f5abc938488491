# SPDX-License-Identifier: LGPL-2.1-or-later
"""Times whole processes: decoding against libmng and FFmpeg, and conversions
with mng2video. It prints Markdown tables and draws a chart."""

import argparse
import math
import os
import platform
import re
import shlex
import sys
import tempfile
from pathlib import Path

from . import (compare, cutting, encoding, jobs, players, report, scale,
               variants, workloads)
from .runner import BenchError, Meter, build

ROOT = Path(__file__).resolve().parents[2]
# From the plugin's folder.
PROGRAM = "../../tools/mng2video/mng2video"
PARTS = ("floor", "variants", "libmng", "ffmpeg", "cuts", "encoding",
         "thumbnails", "jobs")


def _folder(text: str) -> Path:
    return Path(text).resolve()


def _parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser("scripts/bench", description=__doc__,
                                     allow_abbrev=False)
    add = parser.add_argument
    add("names", nargs="*", metavar="WORKLOAD",
        help=f"any of {', '.join(workloads.WORKLOADS)} (default: all)")
    add("--runs", type=int, default=5, metavar="N",
        help="runs of each command (default: 5)")
    add("--enough", type=float, default=2.5, metavar="SECONDS",
        help="do not repeat a command that has taken this long in all "
        "(default: 2.5)")
    add("--elapsed", action="store_true",
        help="measure elapsed time in place of CPU time; this shows what "
        "threads gain, and needs an idle machine")
    add("--only", action="append", choices=PARTS,
        help="measure only this part; may be repeated")
    add("--chart", type=Path, metavar="FILE",
        help="for the chart, in SVG (default: performance.svg in --work-dir)")
    add("--scale", action="store_true",
        help="measure long recordings instead; needs about 5 GiB of disk")
    add("--no-ffmpeg", action="store_true",
        help="leave FFmpeg out, and with it the jobs")
    add("--seed", type=int, default=1,
        help="of the generated workloads (default: 1)")
    add("--length", type=float, default=1.0, metavar="FACTOR",
        help="of the generated workloads (default: 1)")
    add("--workloads", type=_folder, metavar="DIR",
        help="play DIR/WORKLOAD.mng instead of generated files")
    add("--libmng", type=shlex.split, metavar="COMMAND",
        help="time this libmng driver: `COMMAND -s FILE`, or `COMMAND FILE` "
        "where that fails. It prints the number of frames, or a heading and "
        "a line for each")
    add("--plugin-dir", type=_folder, default=ROOT / "build/gst/mng",
        metavar="DIR",
        help="use the plugin in DIR and the mng2video of that build, and "
        "install and build nothing")
    add("--work-dir", type=_folder, default=ROOT / "build-bench",
        metavar="DIR", help="for generated files (default: build-bench)")

    options = parser.parse_args()
    for name in options.names:
        if name not in workloads.WORKLOADS:
            parser.error(f"there is no workload {name}")
    if options.runs < 1 or not options.length > 0 or options.seed < 0:
        parser.error("--runs and --length must be above 0, --seed at least 0")
    if not options.enough > 0:
        parser.error("--enough must be above 0")
    if options.scale and options.names:
        parser.error("--scale always uses arcade and delta")
    return options


def _find_workloads(options: argparse.Namespace) -> list[Path]:
    names = ["arcade", "delta"] if options.scale else options.names
    folder = options.workloads or (
        options.work_dir / f"seed-{options.seed}-length-{options.length:g}")
    paths = [folder / f"{name}.mng" for name in workloads.WORKLOADS
             if name in names or not names]
    missing = [path for path in paths if not path.exists()]
    if missing and options.workloads:
        raise BenchError(f"{missing[0]} does not exist")
    if missing:
        print(f"Writing workloads to {folder}", file=sys.stderr)
        folder.mkdir(exist_ok=True)
        workloads.generate(missing, options.seed, options.length)
    return paths


def _describe_machine() -> str:
    model = re.search(r"model name\s*: (.*)",
                      Path("/proc/cpuinfo").read_text())
    text = (f"{model[1] if model else platform.machine()}, "
            f"{len(os.sched_getaffinity(0))} cores")
    disabled = os.environ.get("GST_MNG_CPU_DISABLE")
    return f"{text}, without {disabled}" if disabled else text


def _time_jobs(options: argparse.Namespace, paths: list[Path],
               meter: Meter) -> dict[str, float]:
    arcade = [path for path in paths if path.stem == "arcade"]
    if not arcade:
        return {}
    mame = jobs.record_mame(options.work_dir)
    if not mame:
        print("MAME is missing, so its recording is left out", file=sys.stderr)
    with tempfile.TemporaryDirectory(dir=options.work_dir) as name:
        runner = jobs.Jobs(options.plugin_dir / PROGRAM, meter, Path(name))
        clip = runner.cut(arcade[0])
        runner.copy(arcade[0])
        runner.code_png(clip)
        runner.repeat(arcade[0])
        runner.upload(arcade[0])
        return runner.encode([clip, mame] if mame else [clip])


def _benchmark(options: argparse.Namespace) -> None:
    folder = options.work_dir
    folder.mkdir(parents=True, exist_ok=True)
    players.use_plugin(options.plugin_dir, folder / "registry.bin")
    meter = Meter(folder, options.runs,
                  math.inf if options.scale else options.enough,
                  options.elapsed)
    paths = _find_workloads(options)
    print(f"{_describe_machine()}; {'elapsed' if options.elapsed else 'CPU'} "
          f"times, medians of up to {options.runs} runs; "
          f"load {os.getloadavg()[0]:.1f} at the start")
    if options.scale:
        scale.report(paths, meter, folder, options.runs)
        return

    parts = set(options.only or PARTS)
    if options.no_ffmpeg:
        parts -= {"ffmpeg", "jobs"}
    chart: report.Chart = {}
    if "floor" in parts:
        compare.with_floor(paths, meter,
                           build("floor", folder, "-ldeflate", "-ljpeg"))
    if "variants" in parts:
        variants.report(paths, meter, folder)
    if "libmng" in parts:
        driver = options.libmng or [build("libmng-play", folder, "-lmng")]
        chart["Decoding: times as fast as libmng"] = compare.with_libmng(
            paths, meter, driver)
    if "ffmpeg" in parts:
        compare.with_ffmpeg(paths, meter, folder)
    if "cuts" in parts:
        cutting.report(paths, meter, folder)
    if "encoding" in parts:
        encoding.report(paths, meter, folder)
    if "thumbnails" in parts:
        jobs.Jobs(options.plugin_dir / PROGRAM, meter, folder).thumbnail(paths)
    if "jobs" in parts:
        chart["Converting: times as fast as advmng and FFmpeg"] = _time_jobs(
            options, paths, meter)
    report.draw(chart, options.chart or folder / "performance.svg")


if __name__ == "__main__":
    try:
        _benchmark(_parse_options())
    except (BenchError, OSError) as error:
        sys.exit(f"bench: {error}")
