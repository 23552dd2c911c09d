import json
import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.builders import ROOT


def test_an_installed_package_adds_its_reader_operator_and_command():
    shutil.copytree(ROOT / "examples/plugin_package", "package")
    install = "-m pip install -q --no-deps --no-index --no-build-isolation --target site ./package"
    subprocess.run([sys.executable, *install.split()], check=True, capture_output=True)

    def output(line):
        arguments = [sys.executable, "-m", "atsp_analysis", *line.split(), "--json"]
        environment = os.environ | {"PYTHONPATH": "site"}
        return json.loads(subprocess.check_output(arguments, env=environment))

    size = output("size package/helium.slater")["states"][0]["mean_radius"]
    assert size == pytest.approx(3**0.5 / 1.6875)
    count = output("expect example:be_hf gaussian width=1e6")["states"][0]["value"]
    assert count == pytest.approx(4)
    assert output("plugins")["readers"][-1]["origin"] == "package atsp-slater"


def test_the_paper_script_makes_the_figures_and_the_tables_of_the_docs(monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["paper.py", "figures"])
    runpy.run_path(str(ROOT / "examples/paper.py"), run_name="__main__")
    page = (ROOT / "docs/paper.md").read_text(encoding="utf-8")
    tables = capsys.readouterr().out.strip().split("\n\n")
    assert len(tables) == 6
    for table in tables:
        assert table in page
    made = {path.name for path in Path("figures").iterdir()}
    assert made == {path.name for path in (ROOT / "docs/figures").iterdir()}
    assert all(f"figures/{name}" in page for name in made)
