# SPDX-License-Identifier: LGPL-2.1-or-later
"""Judges mng2video, and reports as TAP. scripts/judge sets its environment."""

import argparse
import os
import re
import shlex
import sys
from itertools import islice
from pathlib import Path
from unittest import SkipTest

from harness import TOOL, read_output

from . import cover, trial
from .cases import FORMATS, OPTIONS, OUT_OF_SCOPE, named_case


def parse_arguments():
    parser = argparse.ArgumentParser(
        prog="scripts/judge", description="Without --count or --case, every "
        "pair of options is tried in every format.")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, help="try this many at random")
    parser.add_argument("--format", action="append", choices=FORMATS,
                        help="try only this format; may be repeated")
    parser.add_argument("--with", dest="words", action="append", default=[],
                        choices=OPTIONS, metavar="OPTION",
                        help="give each case of --count this option")
    parser.add_argument("--case", help="try the case of this name")
    parser.add_argument("--keep", type=Path, metavar="FOLDER",
                        help="write the inputs of --case there")
    parser.add_argument("--faults", type=int, default=10,
                        help="stop after this many (default: 10)")
    return parser.parse_args()


def check_options():
    listed = set(re.findall(r"^  (?:-\w, )?--([\w-]+)",
                            read_output(TOOL, "--help").decode(), re.M))
    known = (OPTIONS.keys() | OUT_OF_SCOPE) - {"stdin", "stdout"}
    return listed != known and (
        f"--help and cases.py differ in {sorted(listed ^ known)}")


def check_cover(formats, cases):
    missed = {(format, goal) for format in formats
              for goal in cover.goals(format).difference(*(
                  cover.reached(case) for case in cases
                  if case.format == format))}
    return missed and f"no case has {sorted(missed)}"


def try_case(case, may_shrink):
    if not (fault := trial.judge(case)):
        return None
    if may_shrink:
        case, fault = trial.shrink(case, fault)
    settings = (f"{name}={shlex.quote(os.environ[name])}"
                for name in ("MNG2VIDEO", "GST_PLUGIN_PATH_1_0")
                if name in os.environ)
    return (f"{fault}\nTo repeat it: {' '.join(settings)} scripts/judge "
            f"--case {case.name}")


def list_checks(arguments):
    """Each has a name, and a function that returns what is wrong."""
    if arguments.case:
        cases = [named_case(arguments.case)]
        if arguments.keep:
            arguments.keep.mkdir(parents=True, exist_ok=True)
            trial.write_inputs(cases[0], arguments.keep)
    elif arguments.count:
        cases = islice(cover.random_cases(arguments.seed, arguments.format,
                                          arguments.words), arguments.count)
    else:
        formats = arguments.format or FORMATS
        cases = [case for format in formats
                 for case in cover.covering_cases(format, arguments.seed)]
        yield "every option is drawn or out of scope", check_options
        yield ("every pair meets in every format",
               lambda: check_cover(formats, cases))
    for case in cases:
        yield case.name, lambda: try_case(case, not arguments.case)


def main():
    arguments, faults = parse_arguments(), 0
    for number, (name, check) in enumerate(list_checks(arguments), 1):
        fault = None
        try:
            fault = check()
        except SkipTest as why:
            name += f" # SKIP {why}"
        print("not ok" if fault else "ok", number, name, flush=True)
        if fault:
            print(fault, file=sys.stderr)
            faults += 1
            if faults == arguments.faults:
                break
    print(f"1..{number}")
    sys.exit(faults > 0)


main()
