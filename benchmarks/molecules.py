"""Print the time of a promolecule's density and of Hirshfeld charges, from single runs.

python benchmarks/molecules.py
"""

import resource
import time
from collections.abc import Callable

import numpy as np
from ase.build import bulk, molecule
from timing import mebibytes

from atsp_analysis import Promolecule


def report(what: str, work: Callable[[], object]) -> None:
    start = time.perf_counter()
    work()
    peak = mebibytes(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
    print(f"{what}: {time.perf_counter() - start:.1f} s, at most {peak:.0f} MiB", flush=True)


def main() -> None:
    water = molecule("H2O", cell=[3.1] * 3).repeat((4, 3, 3))
    cluster = Promolecule(water)
    report(f"charges of {len(water)} atoms", lambda: cluster.charges(cluster.density))
    silicon = bulk("Si", cubic=True).repeat(5)
    points = np.random.default_rng(0).uniform(size=(10**6, 3)) @ silicon.cell
    report(f"density among {len(silicon)} atoms", lambda: Promolecule(silicon).density(points))


if __name__ == "__main__":
    main()
