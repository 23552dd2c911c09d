from dataclasses import dataclass, replace

import pytest

from atsp_analysis import Table, read
from atsp_analysis.output.level_table import level_table

LEAD = ["state", "name", "J", "parity"]


@dataclass(frozen=True)
class Plain:
    radius: float
    moments: object = ()


@dataclass(frozen=True)
class Shaped:
    shown: list

    def tables(self):
        return self.shown


def merged(*results, source="example:c3_2s2p_dirac"):
    return level_table(list(zip(read(source), results, strict=False)))


def test_a_plain_dataclass_needs_no_code():
    table = merged(Plain(1.5), Plain(2.5))
    assert table.columns == [*LEAD, "radius"]
    assert table.rows == [[1, "2s.2p_3P", 0, "odd", 1.5], [2, "2s.2p_3P", 1, "odd", 2.5]]


def test_a_few_rows_stand_under_their_level_and_many_do_not():
    table = merged(Plain(1.5, [7.0, 8.0]), Plain(2.5, [9.0]))
    assert [row[:1] + row[4:] for row in table.rows] == [[1, 1.5, 7], [None, None, 8], [2, 2.5, 9]]
    assert merged(Plain(1.5), Plain(2.5, [0.0] * 7)) is None
    assert merged(Plain(1.5, dict.fromkeys(range(30), 0.0))) is None


def test_a_term_has_a_row_for_each_level():
    result = Shaped(
        [Table(["J", "g"], [("1", 0.5), ("2", 1.5)]), Table(["x"], [[0]] * 9, detail=True)]
    )
    table = merged(result, source="example:s_3p")
    assert [(row[0], *row[2:]) for row in table.rows] == [
        (1, "1", "even", 0.5),
        (1, "2", "even", 1.5),
    ]


def test_no_title_and_no_equal_head_is_lost():
    def result(note):
        return Shaped(
            [Table(["a", "a"], [(1.0, 2.0)], "for all", formats={"a": ".2f"}), Table([], [], note)]
        )

    lines = merged(result("first"), result("")).text().splitlines()
    assert lines[0] == "for all" and lines[1].split()[4:] == ["a", "a", "remark"]
    assert [line.split()[4:] for line in lines[2:]] == [["1.00", "2.00", "first"], ["1.00", "2.00"]]


@pytest.mark.parametrize("own", [True, False])
def test_a_users_own_label_stays_in_view(own):
    state = replace(read("example:c3_2s2p_dirac")[1], label="mine", own_label=own)
    assert ("mine" in level_table([(state, Plain(1.0))]).rows[0]) == own
