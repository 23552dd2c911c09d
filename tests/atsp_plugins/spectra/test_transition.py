import csv
from math import log10
from pathlib import Path

import pytest

from atsp_analysis import AtspError, Wavefunction, analyze, read
from tests.builders import copy_example, dirac_electron, make_state, one_electron
from tests.observed import C_III, nist_table
from tests.tables import row_of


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
    assert line.gf == pytest.approx(1.499193e-16 * line.wavelength**2 * expected, rel=3e-6, abs=0)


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


def test_an_m3_line_of_one_electron():
    # From 3d5/2 to 1s only the spin acts, through 2 sqrt(15) r^2 [C^2 x s]^3. The stretched element
    # of [C^2 x s]^3 is 1/sqrt(10), with a 3j symbol of 1/sqrt(7), and <1s|r^2|3d>^2 = 3^9 5 / 2^15.
    strength, alpha = 60 * 7 / 10 * 3**9 * 5 / 2**15, 7.297352564e-3
    weighted_rate = (
        56 / (3 * 105**2) * (alpha * 4 / 9) ** 7 * alpha**2 / 4 * strength / 2.418884e-17
    )
    for make, weight in (hydrogen, 10), (lambda label: dirac_electron(label, 1.0), 6):
        (line,) = analyze(make("3d"), "transition", to=make("1s"), multipole="M3").transitions
        assert line.line_strength == pytest.approx(strength, rel=2e-4)
        assert weight * line.rate == pytest.approx(weighted_rate, rel=2e-4, abs=0)


def test_states_of_two_files_give_the_lines_of_both_in_either_order():
    odd, even = read("example:c3_2s2p_dirac"), read("example:c3_2s2_dirac")
    for multipole, expected in (
        ("M1", analyze(odd, "transition", multipole="M1")),
        (
            "E1",
            analyze(odd, "transition", to=even),
        ),
    ):
        rates = sorted(line.rate for line in expected.transitions)
        assert len(rates) == {"M1": 5, "E1": 2}[multipole]
        for states in [*odd, *even], [*even, *odd]:
            found = analyze(states, "transition", multipole=multipole).transitions
            assert sorted(line.rate for line in found) == pytest.approx(rates, rel=1e-9, abs=0)
    with pytest.raises(AtspError, match="several files"):
        analyze([*odd, *even], "transition", to_state=1)


def test_log_gf_and_the_wavelength_in_air():
    # NIST lists the D2 line of sodium at 16973.366/cm and at 5889.951 angstrom in air.
    def line_at(wavenumber):
        upper = one_electron("2p", energy=wavenumber / 219474.63136 - 0.5)
        return analyze(upper, "transition", to=hydrogen("1s")).transitions[0]

    assert line_at(16973.36619).air_wavelength == pytest.approx(5889.951, abs=5e-4)
    assert (
        line_at(4999).air_wavelength is line_at(50001).air_wavelength is line_at(0).log_gf is None
    )
    assert line_at(82303).log_gf == pytest.approx(-0.0797, abs=1e-4)  # gf = 2 * 0.4162


@pytest.mark.parametrize("mass", [None, 1.0])
@pytest.mark.parametrize(
    ("upper", "row", "k"), [("2p", "2p 2P* 1/2,3/2", 1), ("3d", "3d 2D 3/2,5/2", 2)]
)
def test_rescaling_keeps_the_line_strength(upper, row, k, mass):
    table = nist_table(f"1s 2S 1/2 0.0\n{row} 20000.0")
    options = {"to": hydrogen("1s"), "multipole": f"E{k}", "observed": table, "mass": mass}
    (line,) = analyze(hydrogen(upper), "transition", **options).transitions
    x, seen = 20000 / line.wavenumber, line.observed
    assert (seen.wavenumber, seen.wavelength, seen.reversed) == (20000, 5000, False)
    assert seen.air_wavelength == pytest.approx(4998.606, abs=1e-3)
    assert [seen.gf / line.gf, 10**seen.log_gf / line.gf] == pytest.approx([x ** (2 * k - 1)] * 2)
    assert seen.rate / line.rate == pytest.approx(x ** (2 * k + 1))


def test_a_line_that_is_observed_in_reverse_has_the_rate_of_the_other_level():
    table = nist_table("2p 2P* 1/2,3/2 0.0\n1s 2S 1/2 82303.0")
    found = analyze(hydrogen("2p"), "transition", to=hydrogen("1s"), observed=table)
    (line,) = found.transitions
    assert (line.upper_name, line.observed.reversed) == ("2p_2P", True) and "reversed" in str(found)
    assert line.observed.rate == pytest.approx(3 * 6.2683e8, rel=1e-4)


@pytest.mark.parametrize("family", ["", "_dirac"])
def test_the_table_for_a_paper_names_the_levels_and_fits_a_page(family, run, monkeypatch):
    monkeypatch.setenv("COLUMNS", "100")
    files = f"example:c3_2s2p{family} example:c3_2s2{family} --observed {nist_table(C_III)}"
    done = run(f"transition {files} --multipole E1,M1,E2,M2 --latex t.tex --csv t.csv")
    last = done.out.split("At the observed energies\n")[1]
    assert (
        done.err == "" and "\n\n" not in last and "977.020" in last and "1s2.2s.2p 1P*" in done.out
    )
    assert r"{}^{1}P^{\circ}_{1}}$ & $1$ & E1 & $977.020$ & vac" in Path("t.tex").read_text()
    assert "2003.161 air" in " ".join(last.split())  # 2003.810 in vacuum
    first = next(csv.DictReader(Path("t.csv").read_text().splitlines()))
    assert first["lower name"].endswith("2s(2)_1S") and first["upper name"].endswith("2s.2p_1P")
    assert float(first["observed wavenumber (1/cm)"]) == 102352.04


def test_the_plot_names_the_lines_and_puts_them_where_they_are_observed():
    options = {"to": "example:c3_2s2", "observed": nist_table(C_III)}
    ax = analyze(read("example:c3_2s2p"), "transition", **options).plot()
    assert [text.xy[0] for text in ax.texts] == pytest.approx([977.020, 1908.734], abs=1e-3)
    assert "{}^{1}P" in ax.texts[0].get_text() and "{}^{3}P" in ax.texts[1].get_text()


def test_levels_of_one_name_are_shown_with_their_files(run):
    copy_example("c3_2s2p_dirac")
    out = run("transition x --to example:c3_2s2p_dirac --multipole M1").out
    assert "lower file" in out and "lower file" not in run("transition x --multipole M1").out


def test_the_observed_table_is_an_input(run):
    table = nist_table(C_III)
    done = run(f"transition example:c3_2s2p --multipole M1 --observed {table} --csv {table}")
    assert done.status == 1 and "is an input" in done.err


def test_an_isotope_gives_the_reduced_mass(run):
    """The nucleus of 7Li has 7.0143579 u, and the electron 5.4858e-4 u."""
    lines = "example:li_common_2p --to example:li_common_2s"
    scale = 1 / (1 + 5.4858e-4 / 7.0143579)
    bare, named = (
        run(f"transition {lines} {flag} --json").json() for flag in ("", "--isotope 7Li")
    )
    ratio = named["transitions"][0]["wavenumber"] / bare["transitions"][0]["wavenumber"]
    assert ratio == pytest.approx(scale, abs=1e-9)
    (state,) = run(f"lifetimes {lines} --isotope 7Li --json").json()["states"]
    assert state["lifetime"] * bare["transitions"][0]["rate"] == pytest.approx(scale**-3, abs=1e-9)
    for command in "transition", "lifetimes":
        assert "nuclear mass of 7.01435" in run(f"{command} {lines} --isotope 7Li").out


def test_each_value_stands_under_its_head():
    """Lyman alpha at half its interval, which changes S of the velocity form alone, by 4."""
    strength, gf, rate = 2 * 2**15 / 3**9, 2 * 0.4161967, 6.26832e8
    table = nist_table("1s 2S 1/2 0.0\n2p 2P* 1/2,3/2 82302.987")
    found = analyze(
        one_electron("2p", energy=-0.3125), "transition", to=hydrogen("1s"), observed=table
    )
    in_csv = {
        "wavenumber (1/cm)": 41151.493,
        "wavelength (angstrom)": 2430.045,
        "air wavelength (angstrom)": 2429.308,
        "S": strength,
        "gf": gf / 2,
        "log gf": log10(gf / 2),
        "rate (1/s)": rate / 8,
        "velocity S": 4 * strength,
        "velocity gf": 2 * gf,
        "velocity rate (1/s)": rate / 2,
        "gauge difference": 3 / 4,
        "observed wavelength (angstrom)": 1215.023,
        "observed gf": gf,
        "observed log gf": log10(gf),
        "observed rate (1/s)": rate,
    }
    heads = "wavelength (angstrom)", "S", "log gf", "rate (1/s)", "gauges differ"
    _, computed, observed = found.tables()
    for shown, values in [
        (computed, (2429.308, strength, log10(gf / 2), rate / 8, 3 / 4)),
        (observed, (1215.023, strength, log10(gf), rate, 3 / 4)),
    ]:
        assert list(row_of(shown, 0, heads).values()) == pytest.approx(values, rel=1e-5)
    assert row_of(found.data(), 0, in_csv) == pytest.approx(in_csv, rel=1e-5)


def test_a_match_may_be_overridden():
    table = nist_table("1s 2S 1/2 0.0\n2p 2P* 1/2,3/2 20000.0\n3p 2P* 1/2,3/2 30000.0")
    levels = Wavefunction([hydrogen("1s"), hydrogen("2p")])
    (line,) = analyze(levels, "transition", observed=table, match="2=4").transitions
    assert line.observed.wavenumber == 30000
