# SPDX-License-Identifier: LGPL-2.1-or-later
"""Builds the helper programs, and runs and measures whole processes."""

import math
import os
import shlex
import shutil
import subprocess
from collections.abc import Callable
from pathlib import Path
from statistics import median
from time import perf_counter, process_time
from typing import NamedTuple

Command = list[str]
Clock = Callable[[], float]


class BenchError(Exception):
    """A failure whose message is for the user."""


class Usage(NamedTuple):
    time: float  # seconds, on the meter's clock
    memory: float  # peak resident MiB


def run(command: Command) -> str:
    """Returns the standard output of a command that must succeed."""
    result = subprocess.run(command, stdin=subprocess.DEVNULL, text=True,
                            capture_output=True, errors="replace")
    if result.returncode != 0:
        raise BenchError(f"{shlex.join(command)} failed:\n"
                         f"{result.stderr.strip()}")
    return result.stdout


def build(name: str, folder: Path, *libraries: str) -> str:
    """Compiles one of this package's C files, and returns the program."""
    program = str(folder / name)
    source = Path(__file__).with_name(name + ".c")
    compiler = shlex.split(os.environ.get("CC", "cc"))
    run([*compiler, "-O2", "-o", program, str(source), *libraries])
    return program


def empty_folder(folder: Path) -> Path:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    return folder


class Meter:
    """Runs each command `runs` times, or until it has taken `enough` seconds.

    Times are the CPU time of all threads together, unless `elapsed` is set.
    """

    def __init__(self, folder: Path, runs: int, enough: float = math.inf,
                 elapsed: bool = False) -> None:
        self.clock: Clock = perf_counter if elapsed else process_time
        self._elapsed = elapsed
        self._program = build("measure", folder)
        self._runs = runs
        self._enough = enough

    def medians(self, commands: list[Command],
                output: Path | None = None) -> list[Usage]:
        """The commands take turns, so a busy spell slows them all alike.

        The last command finds the folder `output` empty each time.
        """
        results: list[list[Usage]] = [[] for _ in commands]
        for _ in range(self._runs):
            for command, usages in zip(commands, results):
                if sum(usage.time for usage in usages) < self._enough:
                    if output and command is commands[-1]:
                        empty_folder(output)
                    usages.append(self._measure(command)[0])
        return [Usage(*(median(values) for values in zip(*usages)))
                for usages in results]

    def once(self, command: Command) -> tuple[Usage, list[str]]:
        """Also returns the lines that the command printed."""
        return self._measure(["-k", *command])

    def _measure(self, arguments: Command) -> tuple[Usage, list[str]]:
        *output, last = run([self._program, *arguments]).splitlines()
        wall, cpu, kib = last.split()
        return (Usage(float(wall if self._elapsed else cpu), int(kib) / 1024),
                output)
