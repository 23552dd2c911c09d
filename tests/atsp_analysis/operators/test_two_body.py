from functools import partial

import pytest

from atsp_analysis import AtspError, pair_expectation, reduced_c, slater_integrals
from atsp_analysis.angular import removal
from tests import determinants
from tests.builders import all_csfs, make_state, orbital
from tests.determinants import arbitrary, element

P = ["2s(1) 2p(2)", "2s(1) 2p(1) 3p(1)", "2p(2) 3d(1)", "2p(2) 3s(1)", "2s(2) 3d(1)"]
D = ["3d(4)", "3d(3) 4s(1)", "3d(2) 4s(1) 4d(1)", "3d(2) 4s(2)"]
JJ_P = ["2s(1) 2p-(1) 2p(1)", "2s(1) 2p(2)", "2p-(2) 3s(1)", "2p-(1) 2p(1) 3d(1)", "2s(2) 3d-(1)"]

# configurations, term or None for a level, J, closed shells
STATES = {
    "p term": (P, "2D", "5/2", ("1s",)),
    "p level": (P, None, "3/2", ()),
    "d term outside a p core": (D, "5D", "4", ("1s", "2p")),
    "f term": (["4f(3)", "4f(2) 5p(1)", "4f(2) 5f(1)"], "4I", "15/2", ()),
    "jj, p": (JJ_P, None, "3/2", ("1s",)),
    "jj, d outside a p core": (["3d-(2) 3d(2)", "3d(4)", "3d(3) 4s(1)"], None, "2", ("2p-", "2p")),
    "jj, f with seniorities": (["4f(4)", "4f-(1) 4f(3)", "4f(2) 5s(2)"], None, "4", ()),
}


def symmetric(first, second):
    return arbitrary(*sorted([first, second]))


def radial(pairs):
    labels = [(p.label, q.label) for p, q in pairs]
    return [[symmetric(first, second) for second in labels] for first in labels]


@pytest.mark.parametrize("name", STATES)
def test_values_equal_those_of_the_slater_determinants(name, monkeypatch):
    (configurations, term, j, closed), jj = STATES[name], name.startswith("jj")
    csfs = all_csfs(configurations, term, j, jj)
    whole, chunked = (make_state(csfs, j=None if term else j, closed=closed) for _ in range(2))
    two_j = int(2 * whole.level(j))
    expanded = determinants.expand(csfs, whole, two_j, two_j)
    expected = [
        determinants.pair_expectation(expanded, k, arbitrary, symmetric, jj) for k in range(4)
    ]
    assert sum(abs(value) > 1e-4 for value in expected) >= 3
    for state, chunk in (whole, removal.CHUNK), (chunked, 150):
        monkeypatch.setattr(removal, "CHUNK", chunk)
        found = [pair_expectation(state, k, element, radial) for k in range(4)]
        assert found == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize(
    ("k", "first", "second", "value"),
    [
        (0, "1s 1s", "1s 1s", 5 / 8),
        (0, "1s 1s", "2p 2p", 59 / 243),
        (1, "1s 2p", "2p 1s", 112 / 2187),
        (2, "2p 2p", "2p 2p", 45 / 512),
        (4, "3d 3d", "3d 3d", 91 / 3072),
    ],
)
def test_slater_integrals_of_hydrogen(k, first, second, value):
    pairs = [tuple(map(orbital, labels.split())) for labels in (first, second)]
    assert slater_integrals(k, pairs)[0, 1] == pytest.approx(value, rel=1e-9)


def test_the_terms_of_p2_are_split_by_f2():
    for term, factor in ("3P2", -5), ("1D2", 1), ("1S0", 10):
        state = make_state([("2p(2)", term)], [1])
        found = pair_expectation(state, 2, partial(reduced_c, 2), partial(slater_integrals, 2))
        assert found == pytest.approx(factor / 25 * 45 / 512, rel=1e-9)


def test_a_radial_part_of_the_wrong_shape_is_explained():
    with pytest.raises(AtspError, match="finite matrix over its 1 pairs"):
        pair_expectation(make_state([("1s(2)", "1S0")], [1]), 0, element, lambda pairs: [1, 2])
