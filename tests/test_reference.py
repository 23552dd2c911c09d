"""Whole commands against values from ATSP2K: see data/README.md."""

import json

import pytest

from tests.builders import DATA

CASES = json.loads((DATA / "expected.json").read_text())


def compare(expected, found, case):
    if isinstance(expected, list):
        expected = {"#": len(expected)} | dict(enumerate(expected))
    if isinstance(expected, dict):
        for key, value in expected.items():
            if key == "#":
                assert len(found) == value
            else:
                compare(value, found[int(key) if isinstance(found, list) else key], case)
    elif isinstance(expected, float):
        size = abs if case.get("any_sign") else float
        assert size(found) == pytest.approx(size(expected), rel=case["rtol"], abs=case["atol"])
    else:
        assert found == expected


@pytest.mark.parametrize("case", CASES, ids=[case["command"] for case in CASES])
def test_command_gives_the_reference_values(case, run, monkeypatch):
    monkeypatch.chdir(DATA)
    done = run(case["command"] + " --json")
    assert (done.status, done.err) == (0, "")
    compare(case["values"], done.json(), case)
