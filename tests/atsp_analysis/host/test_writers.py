from pathlib import Path

import pytest

from atsp_analysis import AtspError, read, save

OTHER = """
from atsp_analysis import hookimpl
@hookimpl
def atsp_writers(state):
    return {"wavefunction": lambda states, stem: {f"{stem}.other": b""}}
"""


@pytest.fixture(autouse=True)
def another_writer(monkeypatch):
    Path("other.py").write_text(OTHER)
    Path("p.toml").write_text('[plugins.other]\npath = "other.py"')
    monkeypatch.setenv("ATSP_ANALYSIS_PLUGINS", "p.toml")


@pytest.mark.parametrize(
    ("format", "suffixes"),
    [(None, ".other"), ("other", ".other"), ("atsp2k", ".c.l.w"), ("atsp2k-writer", ".c.l.w")],
)
def test_the_latest_writer_counts_unless_one_is_named(run, format, suffixes):
    assert "".join(p.suffix for p in save(read("example:be_hf"), "be", format=format)) == suffixes
    flag = f"--format {format}" if format else ""
    assert run(f"natural-basis example:be_hf -o out {flag}").status == 0
    assert "".join(sorted(path.suffix for path in Path("out").iterdir())) == suffixes


def test_a_writer_that_cannot_hold_the_state_refuses(run):
    with pytest.raises(AtspError, match="grasp writes no wavefunction files for this LS"):
        save(read("example:be_hf"), "be", format="grasp")
    assert "other writes no density files" in run("density atom:H -o out --format other").err
    assert "writers are atsp2k-writer, grasp" in run("density atom:H -o out --format x").err
    assert "-o, which is not given" in run("density atom:H --format other").err
