import csv
from pathlib import Path

import pytest

from atsp_analysis import AtspError, analyze, read
from tests.builders import dirac_electron, make_state, one_electron


def hydrogen(label):
    return one_electron(label, energy=-0.5 / int(label[0]) ** 2)


@pytest.mark.parametrize(
    ("upper", "multipole", "strength", "rate"),
    [
        ("2p", "E1", 2 * 2**15 / 3**9, 6.2683e8),  # S = 2 |<1s|r|2p>|^2
        ("3d", "E2", 2 * 3**9 * 5 / 2**15, 594.1),  # S = 2 |<1s|r^2|3d>|^2
    ],
)
def test_hydrogen_lines(upper, multipole, strength, rate):
    found = analyze(hydrogen(upper), "transition", to=hydrogen("1s"), multipole=multipole)
    (line,) = found.transitions
    assert line.line_strength == pytest.approx(strength, rel=1e-8)
    assert line.rate == pytest.approx(rate, rel=1e-4)


def test_an_e3_line_obeys_the_formula_of_trans():
    (line,) = analyze(hydrogen("4f"), "transition", to=hydrogen("1s"), multipole="E3").transitions
    # The integral of P_1s r^3 P_4f in closed form is 2 * 8! (4/5)^9 / (768 sqrt(35)).
    assert line.line_strength == pytest.approx(2 * (2 * 40320 * 0.8**9 / 768) ** 2 / 35)
    factor = 4 * 3.14159265 * 2.99792458e10 * 28 / (3 * 105**2 * (2 * 109737.31534) ** 6)
    expected = factor * (7.29735308e-3 * line.wavenumber) ** 7 * line.line_strength
    assert 14 * line.rate == pytest.approx(expected, rel=2e-6)
    assert line.gf == pytest.approx(1.499193e-16 * line.wavelength**2 * expected, rel=3e-6)


def test_the_nuclear_mass_gives_the_wavelength_of_lyman_alpha():
    (line,) = analyze(hydrogen("1s"), "transition", to=hydrogen("2p"), mass=1.007276).transitions
    assert line.wavelength == pytest.approx(1215.684, abs=1e-3)


def test_fine_structure_lines_come_once_each_with_their_ls_strengths(run):
    for other in "", "--to example:o4_3p_bp":
        lines = run(f"transition example:o4_3p_bp --multipole M1 --json {other}").json()
        strengths = {(t["lower"], t["upper"]): t["line_strength"] for t in lines["transitions"]}
        assert len(lines["transitions"]) == len(strengths) == 5  # J = 0 to 2 is forbidden
        assert (strengths[4, 2], strengths[2, 1]) == pytest.approx((2, 2.5), abs=1e-4)
    assert analyze(read("example:o4_3p_bp"), "transition").transitions == []  # one parity


def test_a_shell_may_be_closed_in_one_file_only():
    lower = make_state([("2s(1)", "2S1")], [1], closed=["1s"])
    upper = make_state([("1s(2) 2p(1)", "1S0 2P1 2P")], [1])
    (line,) = analyze(lower, "transition", to=upper).transitions
    assert line.line_strength == pytest.approx(2 * 27)  # <2s|r|2p> = -3 sqrt(3)
    assert (line.wavelength, line.rate) == (None, 0)


@pytest.mark.parametrize(("upper", "multipole"), [("2p", "E1"), ("3d", "E2"), ("4f", "E3")])
def test_the_two_forms_agree_for_one_electron(upper, multipole):
    for pair in map(hydrogen, (upper, "1s")), (dirac_electron(a, 80.0) for a in (upper, "1s")):
        (line,) = analyze(next(pair), "transition", to=next(pair), multipole=multipole).transitions
        assert line.velocity.rate == pytest.approx(line.rate, rel=1e-7)
        assert line.gauge_difference < 1e-7


def test_the_relativistic_m1_line_of_2s():
    # To lowest order the rate is alpha^9 Z^10 / 972, which is 2.496e-6 Z^10 per second.
    upper, lower = (dirac_electron(label, 2.0) for label in ("2s", "1s"))
    (line,) = analyze(upper, "transition", to=lower, multipole="M1").transitions
    assert line.rate == pytest.approx(2.496e-6 * 2**10, rel=1e-3)
    assert (line.velocity, line.gauge_difference) == (None, None)


def test_interpolating_the_dirac_operator_changes_no_line():
    levels = read("example:nd3_dirac")
    many = analyze(levels, "transition", multipole="M1,E2").transitions
    for line in many[::160]:
        options = {"multipole": line.multipole, "to_state": line.lower}
        (alone,) = analyze(levels.state(line.upper), "transition", **options).transitions
        assert line.line_strength == pytest.approx(alone.line_strength, rel=1e-9)


def test_the_table_and_csv_are_sorted_and_weak_lines_can_be_cut(run):
    line = "transition example:c3_2s2 --to example:c3_2s2p --multipole e1,M2"
    assert run(f"{line} --csv lines.csv --plot lines.png").status == 0
    rows = list(csv.DictReader(Path("lines.csv").read_text().splitlines()))
    assert [(row["upper"], row["multipole"]) for row in rows] == [
        ("3", "E1"),
        ("1", "M2"),
        ("2", "E1"),
    ]
    assert {(row["lower file"], row["upper file"]) for row in rows} == {("c3_2s2", "c3_2s2p")}
    assert [t["upper"] for t in run(f"{line} --min-gf 1e-8 --json").json()["transitions"]] == [2, 3]


def test_a_line_needs_a_second_state():
    with pytest.raises(AtspError, match="second state"):
        analyze(hydrogen("1s"), "transition")
