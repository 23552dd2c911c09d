"""The sweep applied twice: two electrons leave a CSF, and are then coupled with each other."""

from collections.abc import Iterator

import numpy as np

from atsp_analysis.angular.recoupling import Patterns, Stage, couple, sweep
from atsp_analysis.angular.wigner import sign, six_j
from atsp_analysis.base.arrays import Floats, Ints, distinct
from atsp_analysis.model.csfs import less_one_electron


def sweep_twice(patterns: Patterns, second: Ints) -> Iterator[Stage]:
    """Remove b from the marked shell, then a from the shell at `second`, which is not later.

    The last stage's `parent` numbers what is left, G, and its `resultant` is the pair's term P.
    """
    stages = list(sweep(patterns))
    yield from stages
    origin, total = stages[-1].pattern, patterns.resultant[-1]
    kind = less_one_electron(patterns.kind.T, patterns.position).T[: len(stages)]
    bundle = distinct(patterns.bundle, total)[1]
    parents = Patterns(
        patterns.scheme, bundle[origin], second[origin], kind[:, origin], *_couplings(stages)
    )
    for stage in sweep(parents):
        yield stage._replace(pattern=origin[stage.pattern])

    item, pattern = stage.pattern, origin[stage.pattern]
    a, b, k = parents.electron()[item], patterns.electron()[pattern], parents.resultant[-1, item]
    source, pair, factor = couple(_as_a_pair, a, b, stage.resultant, total[pattern], k)
    entry, target = distinct(stage.parent[source], bundle[pattern][source], distinct(pair)[1])
    first = source[entry]
    yield Stage(
        source, target, factor, entry, pattern[first], stage.parent[first], 0 * entry, pair[entry]
    )


def _couplings(stages: list[Stage]) -> tuple[Ints, Ints]:
    """The shell terms and resultants of the last items, found by walking back."""
    item = np.arange(len(stages[-1].entry))
    term, resultant = np.empty((2, len(stages), len(item)), np.int32)
    for position, stage in reversed(list(enumerate(stages))):
        term[position], resultant[position] = stage.shell_term[item], stage.resultant[item]
        item = stage.source[stage.entry[item]]
    return term, resultant


def _as_a_pair(a: Ints, b: Ints, g: Ints, x: Ints, k: Ints, p: Ints) -> Floats:
    """<(G a) K, b; X | G, (a b) P; X> = (-1)^(G+a+b+X) sqrt([K][P]) {G a K; b X P}"""
    return np.asarray(sign(g + a + b + x) * np.sqrt((k + 1) * (p + 1)) * six_j(g, a, k, b, x, p))
