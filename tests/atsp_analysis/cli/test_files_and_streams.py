"""Files that options name, and streams that fail."""

import errno
import io
import sys
from collections import namedtuple
from pathlib import Path

import pytest

from atsp_analysis.cli import main
from atsp_analysis.host.values import from_text, like

PLUGIN = """
from dataclasses import dataclass
from pathlib import Path
from atsp_analysis import hookimpl

@dataclass(frozen=True)
class Named:
    names: list[str]

def named(state, tables: list[Path]):
    return Named([path.name for path in tables])

@hookimpl
def atsp_post_processors():
    return {"named": named}
"""


def test_files_in_a_list_keep_their_commas_and_blanks_and_are_not_overwritten(run):
    Path("mine.py").write_text(PLUGIN)
    Path("mine.toml").write_text('[plugins.mine]\npath = "mine.py"')
    Path("a,b.csv").touch(), Path("c d.csv").touch()
    line = "named atom:H --plugins mine.toml --tables a,b.csv --tables 'c d.csv,e f'"
    document = run(f"{line} --json").json()
    assert document["states"][0]["names"] == ["a,b.csv", "c d.csv", "e", "f"]
    assert document["about"]["files"] == ["atom:H", "a,b.csv", "c d.csv"]
    assert "is an input" in run(f"{line} --csv a,b.csv").err


@pytest.mark.parametrize(
    ("default", "value"), [(namedtuple("Pair", "a b")(1.0, 2.0), (3, 4)), ({1}, {3, 4})]
)
def test_any_container_as_a_default_makes_an_option_a_list(default, value):
    assert from_text("3,4", (like(default),)) == value


def test_two_outputs_cannot_share_a_file(run):
    done = run("lande atom:O --csv table --latex ./table")
    assert (done.status, Path("table").exists()) == (1, False)
    assert "a file of their own" in done.err


def test_a_format_that_nothing_would_use_is_refused(run):
    done = run("lande atom:O -o out --format grasp")
    assert (done.status, Path("out").exists()) == (1, False)
    assert "takes no --format" in done.err


def test_a_warning_that_cannot_be_written_does_not_cost_the_result(run, monkeypatch):
    class Full(io.StringIO):
        def write(self, text):
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(sys, "stderr", Full())
    done = run("expect atom:H r --j 3/2 --j 1/2 --json")
    assert done.status == 0
    assert done.json()["states"][0]["value"] == pytest.approx(1.5)


def test_ctrl_c_during_the_first_import_is_quiet(monkeypatch):
    class Interrupted:
        def __getattr__(self, name):
            raise KeyboardInterrupt

    monkeypatch.setitem(sys.modules, "atsp_analysis.output.terminal", Interrupted())
    with pytest.raises(BaseException, match="130") as stop:
        main(["atoms"])
    assert stop.type is SystemExit
