# SPDX-License-Identifier: LGPL-2.1-or-later
"""The commands that play a workload: the plugin and FFmpeg."""

import os
from pathlib import Path

from .chunks import PNG_SIGNATURE, read_recording
from .runner import BenchError, Command, run

# mngdec takes this for a thread for each core.
ALL_THREADS = 0
RGBA = "video/x-raw,format=RGBA"
RGBA64 = "video/x-raw,format=RGBA64_LE"
I420 = "videoconvert ! video/x-raw,format=I420"


def use_plugin(folder: Path, registry: Path) -> None:
    """Makes child processes load the plugin in `folder`."""
    os.environ["GST_PLUGIN_PATH_1_0"] = str(folder)
    os.environ["GST_REGISTRY_1_0"] = str(registry)
    # This also fills the registry, which must not happen in a timed run.
    description = run(["gst-inspect-1.0", "mngdec"])
    # An installed copy must not be measured by mistake.
    if str(folder) not in description:
        raise BenchError(f"GStreamer's mngdec is not from {folder}")


def pipeline(path: Path, threads: int, output: str = RGBA) -> list[str]:
    """The words of a launch line; gst-launch escapes each one."""
    return ["filesrc", f"location={path}", "!", "mngdemux", "!",
            "mngdec", f"n-threads={threads}", "!", *output.split(),
            "!", "fakesink", "name=sink"]


def plugin(path: Path, threads: int, output: str = RGBA) -> Command:
    return ["gst-launch-1.0", "-q", *pipeline(path, threads, output)]


def count_plugin_frames(path: Path) -> int:
    log = run(["gst-launch-1.0", "-v", *pipeline(path, ALL_THREADS),
               "silent=false"])
    return log.count("last-message = chain")


def write_png_sequence(path: Path, folder: Path) -> None:
    for number, image in enumerate(read_recording(path).images):
        (folder / f"{number}.png").write_bytes(PNG_SIGNATURE + image)


def ffmpeg(folder: Path, *output: str, rate: int = 25) -> Command:
    """Reads what write_png_sequence() wrote."""
    pattern = str(folder).replace("%", "%%") + "/%d.png"
    return ["ffmpeg", "-v", "error", "-xerror", "-y", "-framerate", str(rate),
            "-i", pattern, *output]
