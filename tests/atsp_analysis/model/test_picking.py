from dataclasses import replace

import pytest

from atsp_analysis import AtspError, Wavefunction, pick_state, read


@pytest.fixture(scope="module")
def carbon():
    """2s2p 3P J = 0, 3P J = 1, 1P J = 1 and 3P J = 2."""
    return read("example:c3_2s2p_dirac")


def labelled(levels, labels):
    return Wavefunction([replace(s, label=a) for s, a in zip(levels, labels, strict=True)])


@pytest.mark.parametrize(
    "more", ["J=2", " J = 2", "j=2.0", "2", "J=2-", "J = 2 odd", "odd J=2", "  2   ODD"]
)
def test_j_and_parity_may_follow_a_name_or_a_label(carbon, more):
    levels = labelled(carbon, ["a  b #1"] * 4)
    assert levels.state(f"2s.2p_3P {more}").index == levels.state(f"a b #1 {more}").index == 4


def test_every_level_is_found_by_what_commands_print():
    levels = read("example:nd3_dirac")
    for level in levels[::5]:
        assert levels.state(f"{level.name} J={level.j}") is level
        assert levels.state(f"{level.label}  J = {level.j}") is level


def test_parity_tells_equal_labels_apart(carbon):
    levels = labelled([carbon[0], read("example:c3_2s2_dirac")[0]], ["x", "x"])
    texts = "x odd", "x -", "x J=0 even", "x J=0+"
    assert [levels.state(text).index for text in texts] == [1, 1, 2, 2]
    with pytest.raises(AtspError, match="no state"):
        levels.state("x-")  # as 2p- is not 2p


def test_the_label_of_one_state_means_that_state_and_otherwise_a_name_comes_first(carbon):
    assert labelled(carbon, ["2s.2p_1P", "b", "c", "d"]).state("2s.2p_1P").index == 1
    assert labelled(carbon, ["2s.2p_1P"] * 4).state("2s.2p_1P").index == 3


def test_a_label_is_found_as_a_table_spells_it(carbon):
    assert labelled(carbon, ["a\tb", "b", "", "d"]).state(r"a\tb J=0").index == 1


def test_an_ambiguous_text_lists_the_choices_by_their_place(carbon):
    choices = r"ambiguous.* 1 \(2s.2p_3P J=1\), 3 \(2s.2p_3P J=2\)$"
    with pytest.raises(AtspError, match=choices):
        pick_state(carbon[1:], "2s.2p_3P odd")


@pytest.mark.parametrize("more", ["J=2", "J=1 even", "J=1/0", "J=", "odd +"])
def test_a_wrong_j_or_parity_is_refused_with_the_right_one(carbon, more):
    with pytest.raises(AtspError, match=r"no state .* the nearest are 2s.2p_1P J=1$"):
        carbon.state(f"2s.2p_1P {more}")


def test_both_ends_of_a_line_are_picked_by_name(run):
    line = "transition example:c3_2s2_dirac --to example:c3_2s2p_dirac --json"
    by_name = run(f"{line} --state '2s(2)_1S J = 0' --to-state '2s.2p_3P J=1'")
    assert by_name.json() == run(f"{line} --state 1 --to-state 2").json()
