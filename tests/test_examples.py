import json
import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from tests.builders import ROOT


def test_an_installed_package_adds_its_reader_operators_command_and_writer():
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
    for name in "c3_2s2p", "c3_2s2p_dirac":  # 3P2 has g = 3/2, and the magneton 13996.245 MHz/T
        levels = output(f"expect example:{name} zeeman tesla=2")["states"]
        (shift,) = (level["value"] for level in levels if level["j"] == "2")
        assert shift == pytest.approx(2 * 1.5 * 2 * 13996.245, rel=2e-4)
    output("density package/helium.slater -o out")
    r, d = np.loadtxt("out/helium.dat").T
    assert d == pytest.approx(8 * 1.6875**3 * r**2 * np.exp(-2 * 1.6875 * r), abs=1e-7)
    assert output("plugins")["readers"][-1]["origin"] == "package atsp-slater"


@pytest.mark.parametrize(
    ("script", "page", "tables", "figures"),
    [
        ("paper", "paper", 6, 5),
        ("accuracy", "accuracy", 3, 0),
        ("periodic_table", "densities", 0, 2),
    ],
)
def test_a_script_makes_the_tables_and_figures_of_its_page(
    monkeypatch, capsys, script, page, tables, figures
):
    monkeypatch.setattr(sys, "argv", [script, "."])
    runpy.run_path(str(ROOT / f"examples/{script}.py"), run_name="__main__")
    text = (ROOT / f"docs/{page}.md").read_text(encoding="utf-8")
    printed = list(filter(None, capsys.readouterr().out.split("\n\n")))
    made = [path.name for path in Path().iterdir()]
    assert (len(printed), len(made)) == (tables, figures)
    assert [table for table in printed if table not in text] == []
    assert all(f"figures/{name}" in text for name in made)
    assert set(made) <= {path.name for path in (ROOT / "docs/figures").iterdir()}
