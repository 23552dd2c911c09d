from pathlib import Path

import pytest

from atsp_analysis import read, save


@pytest.mark.parametrize("command", ["sublevels x", "pattern x --to example:c3_2s2"])
def test_a_damaged_perturber_does_not_drop_out(run, command):
    save(read("example:c3_2s2p"), "x")
    lines = Path("x.j").read_text().split("\n")
    place = next(k for k, line in enumerate(lines, 1) if line.endswith("_1P"))
    lines[place] = "NaN".rjust(11) + lines[place][11:]
    Path("x.j").write_text("\n".join(lines))
    done = run(f"{command} --state 4 --isotope 13C")
    assert done.status == 1 and f"x.j, line {place + 1}: expected a coefficient" in done.err
