from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import atsp_analysis as a
from atsp_analysis import AtspError, analyze, read


def test_threads_may_read_and_analyse_from_the_first_call():
    names = ["be_n3", "be_df", "c3_2s2p", "c3_2s2p_dirac"] * 2

    def work(name):
        return analyze(read(f"example:{name}")[-1], "density").electrons

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(work, names)) == pytest.approx([4] * 8, abs=1e-6)


def test_threads_may_share_a_wave_function():
    alone = [analyze(level, "lande") for level in read("example:nd3_bp")]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda s: analyze(s, "lande"), read("example:nd3_bp"))) == alone


@pytest.mark.parametrize(
    ("function", "more"),
    [
        (a.expectation, ["r"]),
        (a.density_matrix, []),
        (a.spatial_density, []),
        (a.spherical_density, [1.0]),
        (a.closed_groups, []),
        (a.rotate_state, [[[1]]]),
        (a.overlap, [None]),
        (a.density_tensor, [None, 0, 0]),
        (a.reduced_matrix_element, ["r", None]),
        (a.reduced_matrix_elements, ["r", None]),
        (a.pair_expectation, [0, a.reduced_identity]),
        (a.save, ["x"]),
        (a.radial_integral, [None]),
        (a.orbital_in_space, [0, [0, 0, 0]]),
    ],
)
def test_a_name_in_place_of_an_object_is_explained(function, more):
    with pytest.raises(AtspError, match=f"{function.__name__} needs .*such as .*not a str"):
        function("example:be_hf", *more)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda s: a.spherical_density(s, "far"), "array of numbers"),
        (lambda s: a.rotate_state(s, "left"), "array of numbers"),
        (lambda s: a.slater_integrals(-1, []), "a rank must be"),
        (lambda s: a.slater_integrals(0, [s.orbitals["1s"]]), "pairs of orbitals"),
        (lambda s: a.csf_list("1s(2)", "1S0"), "not one text"),
        (lambda s: a.pick_state(s, 1), "a list of states"),
        (lambda s: analyze(s, "hyperfine", spin=[1], mu=1), "multiple of 1/2"),
    ],
)
def test_other_wrong_arguments_are_explained(call, cause):
    with pytest.raises(AtspError, match=cause):
        call(read("example:be_hf")[0])


def test_an_outside_readers_input_is_protected_and_names_atsp2ks_files(run):
    Path("h.csv").write_text("precious")
    Path("mine.toml").write_text('[plugins.mine]\npath = "mine.py"')
    Path("mine.py").write_text(
        "from atsp_analysis import *\nfrom tests.builders import one_electron\n"
        "@hookimpl\ndef atsp_read_wavefunction(source): return Wavefunction([one_electron('1s')])"
    )
    assert "h.csv is an input" in run("density h.csv --csv h.csv --plugins mine.toml").err
    assert run("natural-basis h.csv -o out --plugins mine.toml").status == 0
    assert {path.name for path in Path("out").iterdir()} == {"h.c", "h.l", "h.w"}


def test_states_of_both_families_cannot_be_saved_together():
    with pytest.raises(AtspError, match="relativistic states cannot share a file"):
        a.save([read("example:be_hf")[0], read("example:be_df")[0]], "be")
    assert not list(Path().iterdir())
