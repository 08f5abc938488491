# SPDX-License-Identifier: LGPL-2.1-or-later
"""Runs a case, and judges what comes out."""

import re
import subprocess
import tempfile
from dataclasses import replace
from hashlib import md5
from pathlib import Path
from unittest import SkipTest

import numpy as np
from harness import NOT_BUILT, TIMEOUT, TOOL

from . import compare, model, readback
from .cases import draw_case
from .compare import require

# Pillow raises OSError for a file that it cannot read.
FAULTS = AssertionError, OSError, subprocess.TimeoutExpired


def encode(films):
    return b"".join(film.encode() for film in films)


def write_inputs(case, folder):
    for name, films in zip(case.names, case.inputs):
        (folder / name).write_bytes(encode(films))
    for sound in filter(None, case.sounds):
        sound.write(folder)


def convert(case, folder):
    """Returns the process, and the files that it wrote."""
    before = set(folder.iterdir())
    process = subprocess.run(
        [TOOL, *case.arguments()], cwd=folder, capture_output=True,
        input=encode(case.inputs[0]) if "stdin" in case.options else b"",
        timeout=TIMEOUT)
    if "stdout" in case.options and process.stdout:
        require(set(folder.iterdir()) == before, "a file was written as well")
        (folder / case.output).write_bytes(process.stdout)
    return process, sorted(set(folder.iterdir()) - before)


def check_names(case, expected, paths):
    stem, extension = case.output.split(".")
    names = [case.output]
    if (expected.format in model.IMAGES and not expected.is_still
            and not {"stdout", "thumbnail"} & case.options.keys()):
        names = [f"{stem}-{i + 1:04}.{extension}" for i in range(len(paths))]
    if expected.format == "sheet":
        names = sorted([*names, case.output.removesuffix(".png") + ".json"])
    written = [path.name for path in paths]
    require(written == names != [], f"the files are named {written}")


def check_checksums(case, folder, output):
    """framemd5 has the frames of a Matroska file with the same options."""
    options = {name: value for name, value in case.options.items()
               if name not in ("audio", "audio-offset", "effort", "strict")}
    options |= {"format": "framemd5", "stdout": True}
    process = subprocess.run(
        [TOOL, *replace(case, format="framemd5", options=options).arguments()],
        cwd=folder, capture_output=True, input=encode(case.inputs[0]),
        timeout=TIMEOUT)
    sums = re.findall(r"^0,.* (\w+)$", process.stdout.decode(), re.M)
    require(sums == [md5(pixels.tobytes()).hexdigest()
                     for pixels in output.pictures],
            f"framemd5 has other frames: {process.stderr.decode()}")


def judge_one(case, folder):
    """Returns the output, if it is one that can be joined to another."""
    write_inputs(case, folder)
    expected = model.expect(case)
    process, paths = convert(case, folder)
    messages = process.stderr.decode(errors="replace").strip()
    if lack := re.search(NOT_BUILT, messages):
        raise SkipTest(lack[0])
    require(not re.search("CRITICAL|WARNING|Sanitizer", messages), messages)
    if isinstance(expected, model.Refusal):
        require(process.returncode == expected.status and messages,
                f"status {expected.status} is due, since {expected.reason}, "
                f"but it is {process.returncode}: {messages}")
        require(not paths, "it is refused, but leaves a file")
        return None

    if "strict" in case.options and "warning" in messages:
        require(process.returncode == 1, "--strict lets a warning pass")
        require(not paths or "stdout" in case.options, "--strict left a file")
        options = {name: value for name, value in case.options.items()
                   if name != "strict"}
        for path in folder.iterdir():
            path.unlink()
        return judge_one(replace(case, options=options), folder)

    require(process.returncode == 0,
            f"status {process.returncode}: {messages}")
    check_names(case, expected, paths)
    sound = case.options.get("audio")
    output = readback.read(paths, expected.format, bool(sound))
    compare.compare_pictures(output, expected, case.options, messages)
    compare.compare_quality(paths[0].read_bytes(), expected)
    if sound:
        compare.compare_sound(output, expected, [
            readback.read_sound(folder / str(each), each.channels) if each
            else np.zeros((0, sound.channels)) for each in case.sounds])
    # A still lasts as long as its sound, which framemd5 does not take.
    if expected.format == "mkv" and not (
            sound and (expected.is_still or "join" in case.options)):
        check_checksums(case, folder, output)
    if expected.chapters:
        compare.compare_chapters(readback.read_chapters(paths[0]), expected)
    if output.columns:
        require(output.columns == min(int(case.options["sheet"]),
                                      len(output.pictures)),
                f"the sheet has {output.columns} columns")
    is_timeless = "thumbnail" in case.options or expected.is_still and (
        "end" not in case.options or expected.format not in model.WITH_SOUND)
    return None if expected.is_stand_in or is_timeless else output


def judge(case):
    """Returns what is wrong, or None."""
    outputs = []
    for each in case, *(case.parts() if case.cut else ()):
        with tempfile.TemporaryDirectory() as folder:
            try:
                outputs.append(judge_one(each, Path(folder)))
            except FAULTS as fault:
                return f"mng2video {' '.join(each.arguments())}: {fault}"
    whole, *parts = outputs
    if parts and all(outputs):
        try:
            compare.compare_join(whole, parts, case.format)
        except compare.Fault as fault:
            return f"cut at {case.cut}: {fault}"
    return None


def shrink(case, fault):
    """Leaves out each option that the case fails without."""
    for word in case.words:
        smaller = draw_case(case.format, case.kind,
                            set(case.words) - {word}, case.seed)
        if smaller_fault := judge(smaller):
            case, fault = smaller, smaller_fault
    return case, fault
