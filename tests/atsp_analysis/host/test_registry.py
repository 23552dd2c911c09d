import os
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
    assert "hyperfine" not in run(f"--help --plugins {path}").out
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
