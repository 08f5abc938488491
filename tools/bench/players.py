# SPDX-License-Identifier: LGPL-2.1-or-later
"""The commands that play a workload: the plugin, libmng and FFmpeg."""

import os
from pathlib import Path

from .chunks import PNG_SIGNATURE, read_recording
from .runner import BenchError, Command, run

# Both mngdec and FFmpeg take this for a thread for each core.
ALL_THREADS = 0


def use_plugin(folder: Path, registry: Path) -> None:
    """Makes child processes load the plugin in `folder`."""
    os.environ["GST_PLUGIN_PATH_1_0"] = str(folder)
    os.environ["GST_REGISTRY_1_0"] = str(registry)
    # This also fills the registry, which must not happen in a timed run.
    description = run(["gst-inspect-1.0", "mngdec"])
    # An installed copy must not be measured by mistake.
    if str(folder) not in description:
        raise BenchError(f"GStreamer's mngdec is not from {folder}")


def pipeline(path: Path, threads: int) -> list[str]:
    """The words of a launch line; gst-launch escapes each one."""
    return ["filesrc", f"location={path}", "!", "mngdemux", "!",
            "mngdec", f"n-threads={threads}", "!", "video/x-raw,format=RGBA",
            "!", "fakesink", "name=sink"]


def plugin(path: Path, threads: int) -> Command:
    return ["gst-launch-1.0", "-q", *pipeline(path, threads)]


def count_plugin_frames(path: Path) -> int:
    log = run(["gst-launch-1.0", "-v", *pipeline(path, ALL_THREADS),
               "silent=false"])
    return log.count("last-message = chain")


def libmng(driver: Command, path: Path) -> tuple[Command, str]:
    """The fastest mode that plays the file, and what it printed."""
    command = [*driver, "-s", str(path)]
    try:
        return command, run(command)
    except BenchError:
        command = [*driver, str(path)]
        return command, run(command)


def write_png_sequence(path: Path, folder: Path) -> None:
    for number, image in enumerate(read_recording(path).images):
        (folder / f"{number}.png").write_bytes(PNG_SIGNATURE + image)


def ffmpeg(folder: Path, threads: int) -> Command:
    """Only decodes: unlike the others, it is not made to convert to RGBA."""
    pattern = str(folder).replace("%", "%%") + "/%d.png"
    return ["ffmpeg", "-v", "error", "-xerror", "-threads", str(threads),
            "-i", pattern, "-f", "null", "-"]
