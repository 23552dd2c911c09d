from dataclasses import make_dataclass
from types import SimpleNamespace

import pytest
from ase import Atoms
from ase.calculators.calculator import PropertyNotImplementedError

from atsp_analysis import AtspError, hookimpl, register_plugin
from atsp_analysis.calculator import ATSP
from atsp_analysis.host import registry
from atsp_analysis.host.discovery import BUNDLED

Number = make_dataclass("Number", ["number"])


def plugin(**functions):
    return SimpleNamespace(atsp_post_processors=hookimpl(lambda: functions))


def test_a_third_party_field_is_cached_until_set_is_called():
    calls = []
    register_plugin(plugin(number=lambda state: calls.append(1) or Number(state.index)), "mine")
    atoms = Atoms("O", calculator=ATSP("example:o4_3p_bp"))
    first = atoms.get_potential_energy()
    assert [atoms.calc.get_property("number", atoms) for _ in range(2)] == [1, 1]
    assert len(calls) == 1
    assert atoms.calc.set(state=3) == {"state": 3}
    assert atoms.calc.results == {}
    assert atoms.calc.get_property("number", atoms) == 3
    assert atoms.get_potential_energy() > first


@pytest.mark.parametrize("error", [AtspError, ZeroDivisionError])
def test_a_post_processor_that_is_only_tried_blocks_no_other(error):
    def refusing(state):
        raise error("this needs Dirac orbitals")

    register_plugin(plugin(refusing=refusing, number=lambda state: Number(7)), "mine")
    atoms = Atoms("H", calculator=ATSP())
    assert atoms.calc.get_property("number") == 7
    assert not atoms.calc.calculation_required(atoms, ["number"])
    with pytest.raises(PropertyNotImplementedError, match="refusing failed: this needs Dirac"):
        atoms.calc.get_property("numbr")
    with pytest.raises(error, match="this needs Dirac"):
        atoms.calc.get_property("refusing.number")


def test_a_field_may_have_the_name_of_one_of_ases_outputs():
    found = Atoms("H", calculator=ATSP()).get_properties(["occupations", "natoms"])
    assert (found["occupations"], found["natoms"]) == (pytest.approx({"1s": 1}), 1)


@pytest.mark.parametrize(
    "declared", [Number, list[Number], Number | list[Number], make_dataclass("Hidden", ["_x"])]
)
def test_an_analysis_is_not_run_for_a_field_that_it_does_not_declare(declared):
    def long_work(merged_states) -> declared:
        pytest.fail("it was run")

    register_plugin(plugin(long=long_work, size=lambda _: make_dataclass("S", ["size"])(3)), "mine")
    calculator = ATSP("atom:H")
    assert calculator.get_property("size") == 3
    for name in "unknown", "long.unknown":
        with pytest.raises(PropertyNotImplementedError):
            calculator.get_property(name)


def test_an_unknown_name_runs_no_bundled_analysis(monkeypatch):
    monkeypatch.setattr(ATSP, "analyze", lambda _, name: pytest.fail(f"{name} declares no result"))
    with pytest.raises(PropertyNotImplementedError, match="unknown is not among"):
        ATSP("atom:H").get_property("unknown")


def test_a_new_command_takes_no_name_from_an_older_one_or_from_a_user():
    Newer = make_dataclass("Newer", ["electrons", "number"])
    Mine = make_dataclass("Mine", ["kinetic", "number"])

    def newer(state) -> Newer:
        return Newer(-1, -1)

    def mine(state) -> Mine:
        return Mine(-2, 7)

    register_plugin(plugin(mine=mine), "mine")
    plugins = registry.current()
    plugins.add(plugin(newer=newer), "newer", BUNDLED)
    plugins.entries.reverse()  # wherever it stands in the list
    atoms = Atoms("H", calculator=ATSP())
    assert atoms.calc.get_property("newer.electrons") == -1
    assert atoms.calc.calculation_required(atoms, ["electrons"])
    found = [atoms.calc.get_property(name) for name in ("electrons", "kinetic", "number")]
    assert found == pytest.approx([1, 0.5, 7])


def test_released_names_keep_their_commands(monkeypatch):
    owners = {
        "density": "occupations density_matrix electrons density_at_nucleus r",
        "lande": "levels",
        "transition": "multipole transitions",
        "multipoles": "m multipoles",
        "compare": "other_index other_label change",
        "form-factor": "s",
        "information": "shannon_entropy",
        "natural-basis": "coefficients kept residual groups",
        "check": "kinetic difference verdict",
        "momentum": "q moments",
        "lifetimes": "lifetime branches",
        "isotope-shift": "field_shift shift line",
    }

    def refuse(_, name):
        raise AtspError(name)

    monkeypatch.setattr(ATSP, "analyze", refuse)
    calculator = ATSP("atom:H")
    for owner, fields in owners.items():
        for field in fields.split():
            with pytest.raises(AtspError, match=f"^{field}: {owner}$"):
                calculator.get_property(field)
