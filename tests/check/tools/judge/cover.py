# SPDX-License-Identifier: LGPL-2.1-or-later
"""Picks cases: any number at random, or a few in which all options meet."""

import random
from itertools import combinations, permutations

from . import model
from .cases import FORMATS, OPTIONS, draw_case
from .films import KINDS
from .sounds import CONTAINERS

CANDIDATES = 25


def draw_around(rng, format, words=(), may_clash=False):
    """A case with `words`, and with others that add no reason to refuse it."""
    words, share = list(words), rng.choice((0.2, 0.45, 0.8))
    for word in rng.sample(list(OPTIONS), len(OPTIONS)):
        # A thumbnail hides what most other options do.
        if rng.random() < (0.06 if word == "thumbnail" else share) and (
                may_clash or model.clashes(format, [*words, word])
                == model.clashes(format, words)):
            words.append(word)
    return draw_case(format, rng.choice(list(KINDS)), words,
                     rng.randrange(10 ** 6))


def random_cases(seed, formats=None, words=()):
    rng = random.Random(seed)
    while True:
        format = rng.choice(formats or FORMATS + model.WITH_SOUND)
        yield draw_around(rng, format,
                          [*words, *["halves"] * (rng.random() < 0.12)],
                          may_clash=rng.random() < 0.05)


def goals(format):
    """What has to be tried in a format: each is a label, and its options."""
    wanted = {("both", pair) for pair in combinations(sorted(OPTIONS), 2)}
    wanted |= {(f"without {other}", (one,))
               for one, other in permutations(OPTIONS, 2)
               if not model.clashes(format, [one])
               and (one, other) != ("audio-offset", "audio")}
    wanted |= {(f"film {kind}", ()) for kind in KINDS}
    wanted.add(("both", ("fps", "halves")))
    if format in model.WITH_SOUND:
        wanted.add(("both", ("audio", "halves")))
        # Each sound goes to one format that mixes, and one that does not.
        half = list(CONTAINERS)[format in ("webm", "mkv")::2]
        wanted |= {(f"sound {name}", ("audio",)) for name in half}
    return wanted


def reached(case):
    """A refusal counts only for the options that are its one reason."""
    pairs = set(combinations(sorted(case.words), 2))
    reasons = model.clashes(case.format, case.options)
    if reasons:
        return {("both", pair) for pair in pairs if len(reasons) == 1
                and model.clashes(case.format, pair)
                or model.clashes(case.format, pair) == reasons}
    if any(isinstance(model.expect(each), model.Refusal)
           for each in [case, *(case.parts() if case.cut else [])]):
        return set()
    if "thumbnail" in case.options:
        return {("both", pair) for pair in pairs if "thumbnail" in pair} | {
            (f"without {other}", ("thumbnail",))
            for other in OPTIONS if other not in case.options}
    found = {("both", pair) for pair in pairs} | {(f"film {case.kind}", ())}
    found |= {(f"without {other}", (one,)) for one in case.options
              for other in OPTIONS if other not in case.options}
    if "audio" in case.options:
        found.add((f"sound {case.options['audio'].container}", ("audio",)))
    return found


def covering_cases(format, seed):
    """Takes the best of a few candidates, until no goal is left."""
    rng, left = random.Random(f"{seed} {format}"), goals(format)
    cases = []
    for _ in range(200):
        if not left:
            break
        _, words = rng.choice(sorted(left))
        drawn = (draw_around(rng, format, words) for _ in range(CANDIDATES))
        best = max(drawn, key=lambda case: len(reached(case) & left))
        if reached(best) & left:
            left -= reached(best)
            cases.append(best)
    return cases
