import csv
from pathlib import Path

import pytest

from atsp_analysis import AtspWarning, Wavefunction, analyze, read
from tests.builders import one_electron
from tests.observed import C_III, nist_table
from tests.tables import row_of

C3 = "example:c3_2s2p example:c3_2s2"


def hydrogen(*labels):
    return Wavefunction([one_electron(a, energy=-0.5 / int(a[0]) ** 2) for a in labels], labels[0])


def test_hydrogen_decays_to_its_own_file_and_to_others():
    upper, lower = hydrogen("3p", "2s", "3d"), [hydrogen("1s"), hydrogen("2p")]
    with pytest.warns(AtspWarning, match="two-photon"):
        p, s, d = analyze(upper, "lifetimes", to=lower, multipole="E1")
    assert (p.lifetime, d.lifetime) == pytest.approx((5.268e-9, 15.458e-9), rel=2e-4, abs=0)
    assert [(b.lower_file, b.lower) for b in p.branches] == [("1s", 1), ("3p", 2)]
    assert [b.fraction for b in p.branches] == pytest.approx([0.8817, 0.1183], abs=1e-4)
    assert (s.lifetime, s.branches) == (None, []) and "No line leads down" in str(s)


def test_a_file_that_is_named_twice_counts_once(run):
    line = "lifetimes example:c3_2s2p --state 3 --json --to example:c3_2s2"
    once, twice = (run(line + more).json() for more in ("", ",example:c3_2s2,example:c3_2s2p"))
    assert once["states"] == twice["states"]


def test_states_of_two_files_decay_to_both_in_either_order():
    odd, even = read("example:c3_2s2p"), read("example:c3_2s2")
    for states in [*odd, *even], [*even, *odd], [odd[2], *even], [*even, odd[2]]:
        found = analyze(states, "lifetimes")[states.index(odd[2])]
        assert found.lifetime == pytest.approx(5.41724e-10, rel=1e-5, abs=0)  # biotr's


def test_several_names_give_one_table_of_all_levels(run):
    done = run(f"lifetimes {C3} --csv all.csv")
    heads, *rows = (line.split() for line in done.out.splitlines())
    assert (done.err, heads[:5]) == ("", ["state", "name", "J", "parity", "file"])
    assert [row[4] for row in rows] == ["c3_2s2p"] * 4 + ["c3_2s2"]
    assert rows[1][5:] == ["9.3647e-03", "4.4986e-03"]
    first = next(csv.DictReader(Path("all.csv").read_text().splitlines()))
    assert (first["file"], first["lower name"]) == ("c3_2s2p", "1s(2).2s(2)_1S")


def test_magnetic_lines_count_in_the_velocity_form_too():
    # 3P2 decays by M2 and M1, at biotr's rates.
    found = analyze(read("example:c3_2s2p")[0], "lifetimes", to="example:c3_2s2")
    assert found.velocity_lifetime == pytest.approx(191.957, rel=1e-5)


def test_the_nuclear_mass_lowers_the_photons_energy():
    light, heavy = (
        analyze(hydrogen("2p")[0], "lifetimes", to=hydrogen("1s"), mass=mass).lifetime
        for mass in (1.007276, None)
    )
    assert light / heavy == pytest.approx((1 + 1 / 1836.153) ** 3, rel=1e-8)


def test_lifetimes_at_the_observed_energies_show_every_match(run):
    line = f"lifetimes example:c3_2s2p --to example:c3_2s2 --observed {nist_table(C_III)}"
    found = [state["observed_lifetime"] for state in run(f"{line} --json").json()["states"]]
    # From the line strengths of biotr
    assert found[:3] == pytest.approx([192.0832, 9.369584e-3, 5.601805e-10], rel=1e-5, abs=0)
    assert found[3] is None
    out = run(line).out
    assert "c3_2s2:1 (1s(2).2s(2)_1S) is matched with 1s2.2s2 1S" in out and out.count("3P*") == 3


def test_the_observed_order_decides_which_level_decays():
    table = nist_table("2p 2P* 1/2,3/2 0.0\n1s 2S 1/2 82303.0")
    s, p = analyze(hydrogen("1s", "2p"), "lifetimes", observed=table)
    assert (s.lifetime, s.branches, p.observed_lifetime) == (None, [], None)
    assert s.observed_lifetime == pytest.approx(p.lifetime / 3, rel=1e-4, abs=0)
    alone = analyze(hydrogen("1s", "2p")[0], "lifetimes", observed=table)
    assert alone.observed_lifetime == s.observed_lifetime


def test_a_line_without_an_observed_energy_keeps_its_rate():
    table = nist_table("1s 2S 1/2 0.0\n3p 2P* 1/2,3/2 48772.14")  # half the computed energy
    levels = hydrogen("3p", "1s", "2s", "4p")
    with pytest.warns(AtspWarning, match="lines from 3p:1 have no observed energy"):
        p3, p4 = analyze([levels[0], levels[3]], "lifetimes", observed=table)
    assert p3.lifetime / p3.observed_lifetime == pytest.approx(0.8817 / 8 + 0.1183, abs=1e-4)
    assert p4.lifetime and p4.observed_lifetime is None


def test_each_value_stands_under_its_head():
    """At half the true interval, the length form has 1/8 of the rate and the velocity form 1/2."""
    levels = Wavefunction([one_electron("1s", energy=-0.5), one_electron("2p", energy=-0.3125)])
    table = nist_table("1s 2S 1/2 0.0\n2p 2P* 1/2,3/2 82302.987")
    found, true = analyze(levels[1], "lifetimes", observed=table), 1 / 6.26832e8
    branch = {"wavelength (angstrom)": 2430.045, "rate (1/s)": 1 / (8 * true), "fraction": 1}
    on_screen = {"lifetime (s)": 8 * true, "velocity form (s)": 2 * true, "rescaled (s)": true}
    heads_in_csv = "lifetime (s)", "velocity lifetime (s)", "observed lifetime (s)"
    in_csv = branch | dict(zip(heads_in_csv, on_screen.values(), strict=True))
    lifetimes, branches, *_ = found.tables()
    for shown, expected in (lifetimes, on_screen), (branches, branch), (found.data(), in_csv):
        assert row_of(shown, 0, expected) == pytest.approx(expected, rel=1e-5, abs=0)


def test_a_match_may_be_overridden():
    table = nist_table("1s 2S 1/2 0.0\n2p 2P* 1/2,3/2 20000.0\n3p 2P* 1/2,3/2 82302.987")
    found = analyze(hydrogen("1s", "2p")[1], "lifetimes", observed=table, match="2=4")
    assert found.observed_lifetime == pytest.approx(1 / 6.26832e8, rel=1e-5, abs=0)
