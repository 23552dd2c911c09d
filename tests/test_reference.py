"""Whole commands against values from outside this package: see data/README.md."""

import json
from collections import defaultdict

import pytest

from tests.builders import DATA

CASES = defaultdict(list)  # a command may have several, each with its own tolerance
for path in sorted(DATA.rglob("expected.json")):
    for case in json.loads(path.read_text()):
        CASES[path.parent, case["command"]].append(case)


def item(found, key):
    """A dict's entry, or a list's item by its place or by its fields, as in lower=1&upper=2."""
    if isinstance(found, dict):
        return found[key]
    if "=" not in str(key):
        return found[int(key)]
    fields = [pair.split("=") for pair in key.split("&")]
    (match,) = (one for one in found if all(str(one[name]) == value for name, value in fields))
    return match


def compare(expected, found, case):
    if isinstance(expected, list):
        expected = {"#": len(expected)} | dict(enumerate(expected))
    if isinstance(expected, dict):
        for key, value in expected.items():
            if key == "#":
                assert len(found) == value
            else:
                compare(value, item(found, key), case)
    elif isinstance(expected, float):
        size = abs if case.get("any_sign") else float
        assert size(found) == pytest.approx(size(expected), rel=case["rtol"], abs=case["atol"])
    else:
        assert found == expected


@pytest.mark.parametrize(("folder", "command"), CASES, ids=[command for _, command in CASES])
def test_command_gives_the_reference_values(folder, command, run, monkeypatch):
    monkeypatch.chdir(folder)
    done = run(command + " --json")
    assert (done.status, done.err) == (0, "")
    for case in CASES[folder, command]:
        compare(case["values"], done.json(), case)
