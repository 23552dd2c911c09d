"""Print the time and peak memory of whole commands against the size of the list.

    python benchmarks/scaling.py [N_MAX ...]

Each figure is the best of three runs. Needs Linux or macOS.
"""

import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

MANY_STATES = 20


def write_list(stem: Path, n_max: int, states: int) -> int:
    """Runs in another process, imports and all, since a child inherits its parent's peak memory."""
    from lists import write_beryllium

    return write_beryllium(stem, n_max, states)


def measure(*arguments: str) -> str:
    runs = []
    for _ in range(3):
        start = time.perf_counter()
        child = subprocess.Popen([sys.executable, *arguments], stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(child.pid, 0)
        if status:
            sys.exit(f"failed: {' '.join(arguments)}")
        mebibytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        runs.append((time.perf_counter() - start, mebibytes))
    return "{:7.2f} s {:6.0f} MiB".format(*min(runs))


def main() -> None:
    sizes = [int(word) for word in sys.argv[1:]] or [5, 7, 9, 12]
    product = "-m", "atsp_analysis"
    print(f"{'import numpy, scipy.sparse':42}", measure("-c", "import numpy, scipy.sparse"))
    print(f"{'--help':42}", measure(*product, "--help"))
    print(f"{'density example:be_n3':42}", measure(*product, "density", "example:be_n3"))
    many = max([n for n in sizes if n <= 9], default=min(sizes))
    for n_max, states in [(n, 1) for n in sizes] + [(many, MANY_STATES)]:
        with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1) as pool:
            stem = Path(folder, "be")
            count = pool.submit(write_list, stem, n_max, states).result()
            title = f"density, n={n_max}, {count:,} CSFs" + f", {states} states" * (states > 1)
            print(f"{title:42}", measure(*product, "density", str(stem), "--json"), flush=True)


if __name__ == "__main__":
    main()
