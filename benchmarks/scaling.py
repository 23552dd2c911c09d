"""Print the time and peak memory of whole commands against the size of the list, as a table.

    python benchmarks/scaling.py [CSFS ...]

Each figure is the best of three runs. Needs Linux or macOS.
"""

import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from timing import measure

SIZES = 30_000, 300_000, 3_000_000
COMMANDS = "density odd", "hyperfine odd --spin 3/2 --mu 1 --q 1", "transition odd --to even"


def write_lists(folder: str, family: str, size: int) -> int:
    """Runs in another process, imports and all, since a child inherits its parent's peak memory."""
    from lists import write_pair

    return write_pair(Path(folder), family, size)


def main() -> None:
    print("| Family | CSFs |", " | ".join(f"`{line.split()[0]}`" for line in COMMANDS), "|")
    print("|---|--:|" + "--:|" * len(COMMANDS))
    for family in "ATSP2K", "GRASP":
        for size in map(int, sys.argv[1:] or SIZES):
            with tempfile.TemporaryDirectory() as folder:
                with ProcessPoolExecutor(1) as pool:
                    count = pool.submit(write_lists, folder, family, size).result()
                figures = " | ".join(measure(folder, command) for command in COMMANDS)
            print(f"| {family} | {count:,} | {figures} |", flush=True)


if __name__ == "__main__":
    main()
