import os
import subprocess
import sys
from pathlib import Path

import pytest

from atsp_analysis import expectation, load_plugins, read
from atsp_analysis.host import discovery

RESULT = """
from dataclasses import dataclass
from atsp_analysis import hookimpl
@dataclass(frozen=True)
class Charge:
    z: float
@hookimpl
def atsp_post_processors():
    return {"charge": lambda state: Charge(state.z)}
"""
USES_THE_REGISTRY = "from atsp_analysis import get_operator\nKINETIC = get_operator('kinetic')\n"
OPERATOR = """
from atsp_analysis import hookimpl
@hookimpl
def atsp_one_body_operators():
    return {"p-squared": lambda: 2 * KINETIC}
"""


def python(script, **environment):
    done = subprocess.run(
        [sys.executable, "-c", "from atsp_analysis import *\n" + script],
        env=os.environ | environment,
        capture_output=True,
        text=True,
    )
    return done.stdout.strip(), done.stderr


def test_a_result_of_a_plugin_file_unpickles_in_a_process_without_it():
    Path("a.b c").mkdir()
    Path("a.b c/mine.py").write_text(RESULT)
    Path("p.toml").write_text('[plugins.mine]\npath = "a.b c/mine.py"')
    result = "analyze(read('atom:He')[0], 'charge')"
    python(f"import pickle; load_plugins('p.toml'); pickle.dump({result}, open('z', 'wb'))")
    again = "import pickle; z = pickle.load(open('z', 'rb')); load_plugins('p.toml')"
    assert python(f"{again}; print(z.z, z == {result})") == ("2.0 True", "")


def test_a_plugin_file_that_has_changed_is_run_again():
    Path("p.toml").write_text('[plugins.mine]\npath = "mine.py"')
    for factor in 2, 30:
        Path("mine.py").write_text(USES_THE_REGISTRY + OPERATOR.replace("2 *", f"{factor} *"))
        load_plugins("p.toml")
        assert expectation(read("atom:H")[0], "p-squared") == pytest.approx(factor / 2)


@pytest.mark.parametrize("first", ["whole", "shared"])
def test_a_plugin_is_registered_whatever_is_imported_first(first):
    Path("whole.py").write_text(USES_THE_REGISTRY + OPERATOR)
    Path("shared.py").write_text(USES_THE_REGISTRY)
    Path("part.py").write_text("from shared import KINETIC" + OPERATOR)
    Path("p.toml").write_text(f'[plugins.mine]\nmodule = "{first.replace("shared", "part")}"')
    script = f"import {first}; print(round(expectation(read('atom:H')[0], 'p-squared'), 6))"
    assert python(script, ATSP_ANALYSIS_PLUGINS="p.toml") == ("1.0", "")


def test_every_former_module_name_leads_to_todays():
    former = {name: one.modules[0] for one in discovery.bundled() for name in one.modules[1:]}
    assert former["atsp_plugins.check"] == "atsp_plugins.structure.check"
    for name, today in former.items():
        assert discovery._import_module(name).__name__ == today


def test_the_flags_of_the_bundled_list_may_be_false():
    Path("p.toml").write_text('[plugins.a]\nmodule = "a"\nyields = false\non_demand = false')
    (found,) = discovery.from_file(Path("p.toml"), discovery.BUNDLED)
    assert (found.yields, found.on_demand) == (False, False)
