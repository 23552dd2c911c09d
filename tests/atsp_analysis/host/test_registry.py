import os
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest

from atsp_analysis import (
    AtspError,
    analyze,
    expectation,
    get_operator,
    hookimpl,
    load_plugins,
    read,
    register_plugin,
)
from atsp_analysis.host import registry

HEAD = "from atsp_analysis import *\nfrom dataclasses import dataclass\n"
OPERATOR = HEAD + (
    "@hookimpl\n"
    "def atsp_one_body_operators():\n"
    "    return {'count': lambda times=1: times * radial_operator(lambda r: 1)}\n"
)


def declare(folder="mine", **sources):
    Path(folder).mkdir()
    for name, source in sources.items():
        Path(folder, f"{name}.py").write_text(source)
    path = Path(folder, "plugins.toml")
    path.write_text("".join(f'[plugins.{name}]\npath = "{name}.py"\n' for name in sources))
    return path


def test_a_file_by_flag_by_environment_and_by_call(run, monkeypatch):
    path, line = declare(counter=OPERATOR), "expect example:be_hf count times=0.5 --json"
    assert "unknown operator" in run(line).err
    load_plugins(path)
    assert expectation(read("example:be_hf").states[0], "count") == pytest.approx(4)
    for flagged in f"{line} --plugins {path}", f"--plugins {path} {line}":
        assert run(flagged).json()["states"][0]["value"] == pytest.approx(2)
    monkeypatch.setenv("ATSP_ANALYSIS_PLUGINS", f"{path}{os.pathsep}{path.absolute()}")
    assert (run(line).status, run(line).err) == (0, "")


def test_nothing_is_loaded_for_lying_in_the_working_folder(run, monkeypatch):
    monkeypatch.chdir(declare(counter=OPERATOR).parent)
    assert "counter" not in run("plugins").out


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("import no_such_module", "no_such_module"),
        ("def (", "SyntaxError"),
        ("raise SystemExit(3)", "SystemExit"),
        ("x = 1", "no function marked"),
        (HEAD + "@hookimpl\ndef atsp_one_body_operator(): ...", "no hook atsp_one_body_operator;"),
        (HEAD + "@hookimpl\ndef atsp_read_wavefunction(path): ...", "path"),
        (HEAD + "@hookimpl\ndef atsp_post_processors(): return 1 / 0", "ZeroDivisionError"),
        (HEAD + "@hookimpl\ndef atsp_post_processors(): return [len]", "dict"),
        (
            OPERATOR.replace("'count'", "'kinetic'"),
            "'kinetic' is already in use by plugin operators",
        ),
        (
            HEAD + "@hookimpl\ndef atsp_post_processors(): return {'states': len}",
            "built-in command",
        ),
        (HEAD + "@hookimpl\ndef atsp_post_processors(): return {'x': lambda s, json: 0}", "'json'"),
    ],
)
def test_a_faulty_plugin_is_named_and_the_rest_work(run, source, cause):
    path = declare(broken=source, counter=OPERATOR)
    done = run(f"expect example:be_hf count --json --plugins {path}")
    assert done.json()["states"][0]["value"] == pytest.approx(4)
    assert done.err.count("\n") == 1
    assert "plugin broken" in done.err and cause in done.err


def test_switching_off_and_replacing_a_bundled_plugin(run):
    doubled = OPERATOR.replace("'count'", "'radial-density'").replace(
        "radial_operator(lambda r: 1)",
        "OneBodyOperator(0, 0, 0, lambda p, q: 2 * reduced_identity(p, q) * p.values * q.values)",
    )
    path = declare(doubled=doubled)
    with path.open("a") as file:
        file.write(
            "[plugins.hyperfine]\nenabled = false\n[plugins.radial-density]\nenabled = false"
        )
    assert "invalid choice" in run(f"hyperfine --plugins {path}").err
    usual, changed = (
        run(f"density example:be_hf --json {flag}").json()["states"][0]["radial_distribution"]
        for flag in ("", f"--plugins {path}")
    )
    assert changed == pytest.approx([2 * value for value in usual])


@pytest.mark.parametrize(
    "text", ["[plugins.x", "[plugin.x]\nmodule='x'", "[plugins.x]\nmodul='x'", "plugins = 1"]
)
def test_a_faulty_file_is_one_error(run, text):
    Path("p.toml").write_text(text)
    done = run("examples --plugins p.toml")
    assert (done.status, done.err.count("\n")) == (1, 1)
    assert "p.toml" in done.err


def test_a_post_processor_becomes_a_command(run):
    source = HEAD + (
        "@dataclass(frozen=True)\n"
        "class Echo:\n    got: list\n    energy: float\n"
        "def echo(state, need: int, loud=False, rate=1.0, names: list[str] = ()):\n"
        "    'Repeats 100% of it.'\n"
        "    return Echo([need, loud, rate, *names], 0.0)\n"
        "@hookimpl\ndef atsp_post_processors(): return {'echo': echo}\n"
    )
    command = f"--plugins {declare(echo=source)} echo example:be_hf"
    state = run(f"{command} --need -2 --loud --rate 1/4 --names a,b --json").json()["states"][0]
    assert state["got"] == [-2, True, 0.25, "a", "b"]
    assert (state["energy"], state["result_energy"]) == (-14.573023159, 0)
    assert "Repeats 100% of it." in run(f"{command} --help").out
    assert "need must be a whole number" in run(f"{command} --need 1.5").err
    assert "got" in run(f"{command} --need 1").out


def test_a_call_in_python_raises_for_a_faulty_plugin():
    state = read("example:be_hf").states[0]
    plugin = SimpleNamespace(
        atsp_one_body_operators=hookimpl(lambda: {"size": lambda: get_operator("r", power=2)}),
        atsp_post_processors=hookimpl(lambda: {"bare": lambda state: 1.0}),
    )
    with pytest.raises(AtspError, match="name density is already in use"):
        register_plugin(plugin, "density")
    register_plugin(plugin, "mine")
    assert expectation(state, "size") == pytest.approx(17.3188, rel=1e-5)
    assert analyze(state, "density").electrons == pytest.approx(4)
    with pytest.raises(AtspError, match="must return a dataclass"):
        analyze(state, "bare")


def test_a_notebook_cell_may_register_its_plugin_again():
    def cell(power):
        hook = hookimpl(lambda: {"size": lambda: get_operator("r", power=power)})
        register_plugin(SimpleNamespace(atsp_one_body_operators=hook), "mine")

    cell(1)
    cell(2)
    assert expectation(read("example:be_hf")[0], "size") == pytest.approx(17.3188, rel=1e-5)


def test_each_annotation_is_resolved_alone_and_options_get_their_help(run):
    source = "from __future__ import annotations\nfrom typing import Literal\n" + HEAD
    source += (
        "@dataclass(frozen=True)\nclass Echo:\n    got: list\n"
        "def echo(state: Unknown, each: bool | None = None, unit: Literal['bohr', 'fm'] = 'bohr',\n"
        "         odd: 'any old text' = 1.5):\n"
        "    '''Repeats.\n\n    unit: of length\n    '''\n"
        "    return Echo([each, unit, odd])\n"
        "@hookimpl\ndef atsp_post_processors(): return {'echo': echo}\n"
    )
    command = f"--plugins {declare(echo=source)} echo example:be_hf"
    done = run(f"{command} --each false --unit FM --odd 2 --json")
    assert done.json()["states"][0]["got"] == [False, "fm", 2.0]
    assert "plugin echo" in done.err and "option odd" in done.err
    assert "of length; one of bohr, fm; default: bohr" in run(f"{command} --help").out


def test_optional_hooks_and_wrappers_are_allowed(run):
    source = HEAD + (
        "@hookimpl(optionalhook=True)\ndef atsp_of_a_later_release(): ...\n"
        "@hookimpl(wrapper=True)\ndef atsp_post_processors():\n"
        "    found = yield\n"
        "    return [{'g': one['lande'] for one in found if 'lande' in one}, *found]\n"
    )
    done = run(f"g example:s_3p --json --plugins {declare(alias=source)}")
    assert (done.err, list(done.json()["states"][0]["levels"])) == ("", ["1", "2"])


def test_a_reader_that_crashes_stops_no_other(run):
    path = declare(rash=HEAD + "@hookimpl\ndef atsp_read_wavefunction(source): return 1 / 0")
    done = run(f"nucleus example:be_hf --plugins {path}")
    assert done.status == 0 and "plugin rash" in done.err


def test_a_users_plugin_keeps_a_name_that_a_newer_bundled_one_has(run):
    source = HEAD + (
        "@dataclass(frozen=True)\nclass Mine:\n    mine: int\n"
        "@hookimpl\ndef atsp_post_processors(): return {'momentum': lambda state: Mine(7)}\n"
    )
    done = run(f"momentum example:be_hf --json --plugins {declare(check=source)}")
    assert (done.err, done.json()["states"][0]["mine"]) == ("", 7)


def test_a_file_may_name_a_bundled_module_without_its_folder(run):
    Path("p.toml").write_text(
        '[plugins.lande]\nenabled = false\n[plugins.again]\nmodule = "atsp_plugins.lande"'
    )
    done = run("lande example:s_3p --plugins p.toml")
    assert (done.status, done.err) == (0, "")


def test_bundled_plugins_pass_the_checks_that_others_get():
    for kind in "operator", "post-processor":
        entries = registry.current().of_kind(kind).values()
        assert len(entries) > 10
        for entry in entries:
            replace(entry, origin="elsewhere").check()
            assert entry.summary and all(option.meaning for option in entry.options), entry.name
