"""Draw the entropies of the bundled atoms, and what relativity does to the density of mercury.

python examples/periodic_table.py DIR
"""

import sys
from pathlib import Path

import numpy as np
from ase.data import chemical_symbols
from matplotlib.figure import Figure

from atsp_analysis import analyze, plot_radial, read, spherical_density

NOBLE_GASES = 2, 10, 18, 36, 54, 86


def entropies(path: Path) -> None:
    numbers = np.arange(1, 104)
    states = [read(f"atom:{chemical_symbols[z]}")[0] for z in numbers]
    figure = Figure(figsize=(7.5, 5), layout="constrained")
    panels = figure.subplots(2, sharex=True)
    spaces = {"information": "position space", "momentum": "momentum space"}
    for ax, (command, space) in zip(panels, spaces.items(), strict=True):
        ax.plot(numbers, [analyze(s, command).shannon_entropy for s in states], ".-")
        ax.set_ylabel(f"entropy in\n{space}")
        for z in NOBLE_GASES:
            ax.axvline(z, color="0.8", linewidth=0.8, zorder=0)
    names = panels[0].secondary_xaxis("top")
    names.set_xticks(NOBLE_GASES, [chemical_symbols[z] for z in NOBLE_GASES])
    panels[0].set_title("Shannon entropies of the atoms, in atomic units")
    panels[1].set(xlabel="$Z$", xlim=(0, 104))
    figure.savefig(path, dpi=110)


def mercury(path: Path) -> None:
    states = {"Hartree-Fock": read("atom:Hg")[0], "Dirac-Fock": read("example:hg_df")[0]}
    r = np.geomspace(1e-4, 10, 600)
    curves = {name: 4 * np.pi * r**2 * spherical_density(s, r) for name, s in states.items()}
    ax = Figure(figsize=(6.4, 4), layout="constrained").add_subplot()
    plot_radial(ax, r, curves, "$D(r)$ (electrons/bohr)")
    ax.set(title="Hg: relativity draws the shells inward", xscale="log", xlim=(1e-3, 5))
    ax.figure.savefig(path, dpi=120)


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    folder = Path(sys.argv[1])
    folder.mkdir(parents=True, exist_ok=True)
    entropies(folder / "entropies.png")
    mercury(folder / "mercury.png")


if __name__ == "__main__":
    main()
