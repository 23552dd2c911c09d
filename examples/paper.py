"""Reproduce the figures and tables of the DENSITY paper from the bundled wave functions.

    python examples/paper.py DIR

draws the figures into DIR and prints the tables as Markdown. The paper is A. Borgoo, O. Scharf,
G. Gaigalas and M. Godefroid, "Multiconfiguration electron density function for the
ATSP2K-package".
"""

import sys
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from atsp_analysis import State, analyze, plot_radial, read

OCCUPATIONS = {
    "1s": 1.9968595313710157,
    "2s": 1.8147702141513149,
    "3s": 0.0012503444827533565,
    "2p": 0.18458626963217419,
    "3p": 0.0018993473382529018,
    "3d": 0.00063431127544789989,
}
NATURAL_CSFS = {"2s": 0.95370264, "2p": 0.29736974, "3s": -0.04031077, "3d": -0.01669247}


def example(name: str, number: int = 1) -> State:
    return read(f"example:{name}").state(number)


def distribution(state: State) -> np.ndarray:
    return analyze(state, "density").radial_distribution


def change(state: State, other: State) -> np.ndarray:
    return analyze(state, "compare", to=other).change.radial_distribution


def table(title: str, rows: list[tuple[str, float, float, int]]) -> None:
    print(f"| {title} | Published | Ours |\n|---|--:|--:|")
    for name, published, ours, digits in rows:
        print(f"| {name} | {published:.{digits}f} | {ours:.{digits}f} |")
    print()


def new_axes():
    return Figure(figsize=(6.4, 4), layout="constrained").add_subplot()


def radial_figure(path: Path, title: str, r: np.ndarray, curves: dict[str, np.ndarray]) -> None:
    ax = plot_radial(new_axes(), r, curves, "electrons/bohr")
    ax.axhline(0, color="0.7", linewidth=0.6, zorder=0)
    ax.set_title(title)
    ax.figure.savefig(path, dpi=120)


def worked_example() -> None:
    state = example("be_n3")
    density = analyze(state, "density")
    rows = [
        ("sum of squared coefficients", 1.000000004562740, state.norm, 14),
        ("electrons", 4.000000018250962, density.electrons, 14),
        ("modified density at the nucleus", 444.317342, density.modified_density_at_nucleus, 6),
    ]
    rows += [(f"occupation of {a}", n, density.occupations[a], 13) for a, n in OCCUPATIONS.items()]
    table("Be, n=3", rows)


def beryllium(folder: Path) -> None:
    hf, n2, n5 = map(example, ["be_hf", "be_n2", "be_n5"])
    rows = [
        ("Hartree-Fock", -14.573023, hf.energy, 6),
        ("n=2", -14.616856, n2.energy, 6),
        ("n=3", -14.654414586, example("be_n3").energy, 9),
        ("n=9 (ours: n=5)", -14.667013, n5.energy, 6),
    ]
    table("Be energy (hartree)", rows)
    curves = {
        "$D$, Hartree-Fock": distribution(hf),
        r"100 $\times$ ($n$=2 minus HF)": 100 * change(n2, hf),
        r"100 $\times$ ($n$=5 minus HF)": 100 * change(n5, hf),
    }
    radial_figure(folder / "beryllium.png", "Be: how correlation moves the density", hf.r, curves)


def natural_expansion(folder: Path) -> None:
    state = example("be_n5_valence")
    (new,) = analyze(state, "ci", natural=True, keep=1e-6).states
    by_label = {new.csfs.label(i): c for i, c in enumerate(new.coefficients)}
    rows = [
        ("energy (hartree)", -14.619083, new.energy, 6),
        ("CSFs left of 30", 15, len(new.csfs), 0),
    ]
    rows += [
        (f"coefficient of {a}²", c, by_label[f"1s(2) {a}(2)  1S0 1S0 1S"], 8)
        for a, c in NATURAL_CSFS.items()
    ]
    table("Be, n=5 valence, CI on natural orbitals", rows)
    ax = analyze(state, "natural-basis").plot(new_axes())
    ax.set_title("Be valence correlation: natural orbitals halve the list")
    ax.figure.savefig(folder / "natural_basis.png", dpi=120)


def oxygen(folder: Path) -> None:
    j0, j1, j2 = (example("o4_3p_bp", number) for number in (4, 2, 1))
    rows = [
        ("J=1 above J=0", 0.000613, j1.energy - j0.energy, 6),
        ("J=2 above J=1", 0.001370, j2.energy - j1.energy, 6),
    ]
    table("O⁴⁺ ³P spacing (hartree)", rows)
    curves = {
        "$D$, $J$=0": distribution(j0),
        r"$10^4 \times$ ($J$=1 minus $J$=0)": 1e4 * change(j1, j0),
        r"$10^4 \times$ ($J$=2 minus $J$=1)": 1e4 * change(j2, j1),
    }
    radial_figure(folder / "oxygen.png", "O$^{4+}$ 2s2p $^3$P: fine structure", j0.r, curves)


def sulfur(folder: Path) -> None:
    atom, anion = example("s_3p"), example("s_minus_2p")
    added = change(anion, atom)
    integral = np.trapezoid(added * atom.r, np.log(atom.r))
    table("S⁻ minus S", [("integral of the difference", 1, integral, 5)])
    curves = {
        "S": distribution(atom),
        "S$^-$": distribution(anion),
        r"30 $\times$ (S$^-$ minus S)": 30 * added,
    }
    radial_figure(folder / "sulfur.png", "The extra electron of S$^-$", atom.r, curves)


def non_spherical(folder: Path) -> None:
    figure, rows = Figure(figsize=(10, 4), layout="constrained"), []
    titles = {"paper_4f": "1s$^2$ 2p$^2$ 3d $^4$F", "paper_4f_mixed": "mixed with 1s$^2$ 2p 3d 4f"}
    for ax, (name, title) in zip(figure.subplots(1, 2), titles.items(), strict=True):
        result = analyze(example(name), "multipoles", m=3)
        result.plot(ax).set_title(title)
        highest = max(k for k, rho in result.multipoles.items() if np.abs(rho).max() > 1e-12)
        if name == "paper_4f":
            rows.append(("highest k, one CSF", 4, highest, 0))
        else:
            rows.append(("highest k, mixed (published: the bound 2L)", 6, highest, 0))
    table("⁴F with M_L = 3", rows)
    figure.savefig(folder / "non_spherical.png", dpi=110)


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    folder = Path(sys.argv[1])
    folder.mkdir(parents=True, exist_ok=True)
    worked_example()
    for part in beryllium, natural_expansion, oxygen, sulfur, non_spherical:
        part(folder)


if __name__ == "__main__":
    main()
