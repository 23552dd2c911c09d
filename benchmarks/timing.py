"""Print the time and peak memory of whole commands, on the files in the working folder.

    python benchmarks/timing.py "density be" "transition odd --to even" ...

Each figure is the best of three runs with --json. Needs Linux or macOS.
"""

import os
import subprocess
import sys
import time


def measure(folder: str, command: str) -> str:
    runs = []
    for _ in range(3):
        arguments = [sys.executable, "-m", "atsp_analysis", *command.split(), "--json"]
        start = time.perf_counter()
        child = subprocess.Popen(arguments, stdout=subprocess.DEVNULL, cwd=folder)
        _, status, usage = os.wait4(child.pid, 0)
        if status and not command.startswith("check"):  # a made-up energy fails the check
            sys.exit(f"failed: {command}")
        runs.append((time.perf_counter() - start, mebibytes(usage.ru_maxrss)))
    return "{:.2f} s, {:.0f} MiB".format(*min(runs))


def mebibytes(max_rss: int) -> float:
    return max_rss / (2**20 if sys.platform == "darwin" else 2**10)


if __name__ == "__main__":
    for command in sys.argv[1:]:
        print(f"{command}: {measure('.', command)}", flush=True)
