import gc
import json
import os
import shlex
import shutil
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

from atsp_analysis.cli import main
from atsp_analysis.host import registry
from tests.builders import DATA

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # for the workers, which would get in each other's way

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=30,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def clean_process(tmp_path, monkeypatch):
    """Each test starts in an empty folder with only the bundled plugins."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("ATSP_ANALYSIS_PLUGINS", raising=False)
    monkeypatch.setenv("COLUMNS", "1000")
    monkeypatch.setenv("MPLBACKEND", "Agg")
    monkeypatch.setattr(registry, "_current", None)
    threshold = gc.get_threshold()
    yield
    gc.set_threshold(*threshold)


@pytest.fixture
def run(capsys):
    """Run a command line in this process."""

    def run(line="", program=None):
        try:
            program() if program else main(shlex.split(line))
            status = 0
        except SystemExit as stop:
            status = stop.code
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err, json=lambda: json.loads(out))

    return run


@pytest.fixture
def boron(tmp_path):
    """The boron files, copied into the working folder."""
    for path in (DATA / "boron").iterdir():
        shutil.copyfile(path, tmp_path / path.name)
    return tmp_path
