from pathlib import Path

import pytest
from matplotlib.figure import Figure

from atsp_analysis import analyze, read
from atsp_analysis.cli import picture


@pytest.fixture
def drawn(monkeypatch):
    def draw(command, states, **options):
        figures = []
        monkeypatch.setattr(Figure, "savefig", lambda figure, *_, **__: figures.append(figure))
        picture.picture([(s, analyze(s, command, **options)) for s in states], "png")
        return figures[0]

    return draw


def test_a_few_numbers_are_drawn_by_level(drawn):
    (ax,) = drawn("lande", read("example:s_3p")).axes
    assert ax.lines[0].get_xdata() == pytest.approx([1.50116, 1.50116], abs=1e-5)
    assert [label.get_text()[-6:] for label in ax.get_yticklabels()] == ["_{1}}$", "_{2}}$"]


def test_the_curves_of_many_states_share_their_axes(drawn):
    figure = drawn("form-factor", read("example:nd3_dirac"), s=[0, 1])
    assert [len(ax.lines) for ax in figure.axes] == [41]
    assert len({tuple(line.get_color()) for line in figure.axes[0].lines}) == 41
    assert len(figure.legends[0].get_texts()) == 41


def test_richer_views_have_a_panel_each_as_far_as_there_is_room(drawn, monkeypatch):
    levels = read("example:c3_2s2p_dirac")
    assert len(drawn("density", levels).axes) == 1 + 2 * 4
    monkeypatch.setattr(picture, "_MOST_PANELS", 6)
    figure = drawn("density", levels)
    assert len(figure.axes) == 1 + 1 + 2 and "first 2 of 4 states" in figure.get_suptitle()


def test_what_all_states_share_is_drawn_once(drawn):
    assert len(drawn("orbitals", read("example:c3_2s2p_dirac")).axes) == 2  # P and Q


def test_the_two_isotopes_of_a_shift_are_no_curve(run):
    assert not run("isotope-shift example:c3_2s2p_dirac --isotopes 12C,13C --plot x.svg").status
    drawn = Path("x.svg").read_text()
    assert "K normal" in drawn and "nuclei masses" not in drawn


def test_each_number_is_drawn_beside_its_level(drawn):
    (ax,) = drawn("lande", read("example:s_minus_2p")).axes
    names = [label.get_text()[-8:] for label in ax.get_yticklabels()]
    assert (list(ax.get_yticks()), names) == ([0, 1], ["_{1/2}}$", "_{3/2}}$"])
    assert ax.lines[0].get_xydata().ravel() == pytest.approx([2 / 3, 0, 4 / 3, 1], abs=1e-3)
