import pytest

from atsp_analysis import AtspWarning, analyze, read
from tests.builders import copy_example


@pytest.fixture
def state(tmp_path):
    """With I = 3/2, mu = 2 and Q = 0.5 in its isodata."""
    copy_example("c3_2s2p_dirac")
    lines = (tmp_path / "isodata").read_text().splitlines()
    lines[11], lines[13], lines[15] = "1.5", "2.0", "0.5"
    (tmp_path / "isodata").write_text("\n".join(lines))
    return read("x")[1]


@pytest.mark.parametrize(
    ("given", "wanted"), [({}, "--mu and --q"), ({"mu": 1}, "--q"), ({"q": 0}, "--mu")]
)
def test_moments_of_another_nucleus_get_a_warning(state, given, wanted):
    with pytest.warns(AtspWarning, match=f"spin is 1, but .* of spin 3/2: give {wanted} too"):
        analyze(state, "hyperfine", spin=1, **given)


@pytest.mark.parametrize(
    ("given", "mu"),
    [({"spin": 1.5}, 2), ({"spin": 1, "mu": 1, "q": 0}, 1), ({"isotope": "13C"}, 0.702369)],
)
def test_a_whole_nucleus_gets_none(state, given, mu):
    assert analyze(state, "hyperfine", **given).nuclear_mu == mu
