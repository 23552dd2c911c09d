import os
import signal
import subprocess
import sys

import numpy as np
import pytest

from atsp_analysis import command

SLOW = """
import sys, time
from atsp_analysis import command, progress_bar
from atsp_analysis.base import progress
from atsp_analysis.output import terminal
terminal._PATIENCE = 0
with command("slow"), progress_bar():
    for _ in progress.track([1], "Waiting"):
        print("started", flush=True)
        sys.stdin.readline()
"""


def start(stderr):
    return subprocess.Popen(
        [sys.executable, "-c", SLOW],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=stderr,
        env=os.environ | {"TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_ctrl_c_is_quiet_and_a_pipe_gets_no_bar():
    with start(subprocess.PIPE) as child:
        child.stdout.readline()
        child.send_signal(signal.SIGINT)
        assert (child.wait(30), child.stderr.read()) == (130, b"")


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
def test_a_terminal_gets_a_bar():
    import select

    screen, terminal = os.openpty()
    with start(terminal) as child:
        seen = b""
        while b"Waiting" not in seen and select.select([screen], [], [], 10)[0] and len(seen) < 1e4:
            seen += os.read(screen, 4096)
        child.communicate(b"\n", timeout=30)
    os.close(screen)
    os.close(terminal)
    assert b"Waiting" in seen


@pytest.mark.parametrize(
    "line",
    [
        "",
        *(
            f"main(['density', 'example:{name}'])"
            for name in ("be_n3", "o4_3p_bp", "c3_2s2p_dirac")
        ),
    ],
)
def test_the_main_job_loads_no_heavy_library(line):
    script = (
        f"import sys, atsp_analysis\nfrom atsp_analysis.cli import main\n{line}\n"
        "sys.exit(str({'ase', 'matplotlib', 'scipy', 'rich'} & set(sys.modules)))"
    )
    assert (
        subprocess.run([sys.executable, "-c", script], capture_output=True).stderr.strip()
        == b"set()"
    )


@pytest.mark.skipif(os.name != "posix", reason="needs a shell")
def test_a_closed_stdout_is_one_line_and_a_closed_stderr_no_obstacle():
    def shell(redirection):
        line = f'"{sys.executable}" -m atsp_analysis nucleus atom:H {redirection}'
        return subprocess.run(line, shell=True, capture_output=True, text=True)

    done = shell(">&-")
    assert (done.returncode, done.stderr.count("\n")) == (1, 1) and "is closed" in done.stderr
    assert "0.3183" in shell("2>&-").stdout


def test_an_array_beyond_memory_is_one_line(capsys):
    with pytest.raises(SystemExit), command("large"):
        np.empty(2**58)
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith("large: error: out of memory: ") and "EiB" in line
