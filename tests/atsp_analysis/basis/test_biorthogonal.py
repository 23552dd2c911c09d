"""States on their own orbitals, against Slater determinants with Loewdin's rules."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import ortho_group

from atsp_analysis import (
    AtspError,
    AtspWarning,
    OneBodyOperator,
    Orbital,
    density_tensor,
    overlap,
    reduced_matrix_element,
    reduced_matrix_elements,
)
from atsp_analysis.basis import widening
from tests import determinants
from tests.builders import all_csfs, dirac_orbital, make_state, orbital
from tests.determinants import arbitrary, element

EVEN = ["1s(2) 2s(1)", "1s(1) 2s(1) 3s(1)", "2s(1) 3p(2)", "1s(1) 2p(1) 3p(1)", "3s(2) 3d(1)"]
ODD = ["1s(2) 2p(1)", "2s(1) 4s(1) 3p(1)", "1s(1) 2p(1) 3d(1)", "2p(2) 4p(1)"]
VALENCE = ["2s(1) 2p(1)", "3s(1) 3p(1)", "3p(1) 3d(1)"]
HOLE = ["1s(1) 2p(1)", "2p(1) 3s(1)"]
JJ_EVEN = ["2s(1) 3s(1)", "2p-(1) 3p(1)", "2p(1) 3p(1)", "2p-(1) 3p-(1)", "3s(1) 3d-(1)"]
JJ_ODD = ["1s(2) 2s(1) 2p-(1)", "1s(1) 2s(1) 3s(1) 3p(1)", "1s(2) 3p(1) 3d(1)"]

# (configurations, term or None for a level, J, closed shells) of the bra and of the ket
PAIRS = {
    "open lists": [(EVEN, "2S", "1/2", ()), (ODD, "2P", "3/2", ())],
    "one symmetry": [(ODD, None, "3/2", ()), (ODD[:3], None, "3/2", ())],
    "a common core": [(VALENCE, "3P", "1", ("1s",)), (VALENCE[::2], None, "1", ("1s",))],
    "differing cores": [(VALENCE, "1P", "1", ("1s",)), (HOLE, "1P", "1", ("2s",))],
    "jj, a core on one side": [(JJ_EVEN, None, "1", ("1s",)), (JJ_ODD, None, "1", ())],
    "jj, one symmetry": [(JJ_EVEN, None, "1", ("1s",)), (JJ_EVEN[:4], None, "1", ("1s",))],
}
RANKS = (0, 0, 0), (1, 0, 1), (1, 1, 2)
SIZE = 4  # hydrogen-like functions of one symmetry, which the orbitals are mixtures of


def split(label):
    """An orbital's symmetry, and its place among those that have it."""
    return label[1:], int(label[0]) - 1 - "spd".index(label[1])


def mixed(state, rotation):
    """The same vector on other orbitals: rows of a rotation of the hydrogen-like ones."""
    make, found = dirac_orbital if state.relativistic else orbital, {}
    for label in state.orbitals:
        symmetry, place = split(label)
        basis = [make(f"{int(label[0]) - place + k}{symmetry}", 1.0) for k in range(SIZE)]
        found[label] = Orbital.combination(label, rotation[place], basis)
    return replace(state, orbitals=found)


def nearly_unit(seed):
    q, r = np.linalg.qr(np.eye(SIZE) + 0.15 * np.random.default_rng(seed).normal(size=(SIZE, SIZE)))
    return q * np.sign(r.diagonal())


ROTATIONS = {
    "similar": nearly_unit(1),
    "unrelated": ortho_group.rvs(SIZE, random_state=2),
    "a zero pivot": np.eye(SIZE)[[0, 2, 1, 3]],
    "a zero pivot in the core": np.eye(SIZE)[[1, 0, 3, 2]],
}


@pytest.mark.parametrize("kind", ROTATIONS)
@pytest.mark.parametrize("name", PAIRS)
def test_elements_equal_those_of_lowdins_rules(name, kind):
    jj, rotation = name.startswith("jj"), ROTATIONS[kind]
    (bra, j, two_j, left), (ket, j2, two_j2, right) = determinants.stretched(PAIRS[name], jj)
    ket = mixed(ket, rotation)

    def exact_overlap(a, b):
        (symmetry, p), (symmetry2, q) = split(a), split(b)
        return rotation[q, p] * (symmetry == symmetry2)

    largest = 0
    for ranks in RANKS:
        common, expected = determinants.lowdin(left, right, exact_overlap, arbitrary, ranks, jj)
        operator = OneBodyOperator(*ranks, element, dirac=element)
        factor = determinants.wigner_eckart(two_j, two_j, 2 * ranks[2], two_j2, two_j2)
        single = reduced_matrix_element(bra, operator, ket, bra_j=j, ket_j=j2)
        ((many,),) = reduced_matrix_elements(bra, operator, ket, bra_j=j, ket_j=j2)
        # The orbitals' overlaps are integrated, which leaves 1e-9.
        assert (factor * single, factor * many) == pytest.approx([expected] * 2, abs=2e-8), ranks
        largest = max(largest, abs(expected))
    assert overlap(bra, ket, bra_j=j, ket_j=j2) == pytest.approx(common, abs=2e-8)
    assert largest > 1e-3 or kind.startswith("a zero")


def test_a_tensor_names_the_orbitals_of_each_side():
    bra = make_state([("1s(1)", "2S1")], [1])
    ket = mixed(make_state([("2p(1)", "2P1")], [1]), nearly_unit(0))
    tensor = density_tensor(bra, ket, 1, 0)
    assert tensor["1s", "2p"] == pytest.approx(1)
    assert tensor.ket_orbitals[tensor.labels.index("2p")] is ket.orbitals["2p"]


def test_a_widening_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(widening, "MAX_ADDED", 3)
    state = make_state(all_csfs(ODD, "2P"))
    with pytest.raises(AtspError, match="more CSFs, and the limit is 3"):
        overlap(state, mixed(state, nearly_unit(0)))


def test_a_configuration_that_must_be_left_out_is_warned_of_with_its_weight():
    csfs = [all_csfs([text], "2G")[0] for text in ("1s(2) 5g(1)", "5g(2) 6g(1)")]
    bra = make_state(csfs, [0.8, 0.6])
    turned = {
        label: Orbital.combination(label, row, [orbital("5g"), orbital("6g")])
        for label, row in (("5g", [0.96, 0.28]), ("6g", [-0.28, 0.96]))
    }
    with pytest.warns(AtspWarning, match=r"three electrons in one g .* weight 3\.6e-01"):
        overlap(bra, replace(bra, orbitals={**bra.orbitals, **turned}))
