"""Print our values beside those of ATSP2K, GRASP and closed forms, as Markdown.

    python examples/accuracy.py

A reference is text where a program printed it, which keeps its number of digits.
"""

from collections.abc import Iterator
from decimal import Decimal
from math import gamma, log, pi, sqrt

import numpy as np
from scipy.constants import alpha, value

from atsp_analysis import State, Wavefunction, analyze, expectation, read

Row = tuple[str, str, str | float, float]  # the quantity, its source, the reference, ours
MHZ = value("hartree-hertz relationship") / 1e6


def example(name: str, number: int = 1) -> State:
    return read(f"example:{name}").state(number)


def line(upper: State, lower: State, multipole: str, **options):
    return analyze(upper, "transition", to=lower, multipole=multipole, **options).transitions[0]


def atsp2k() -> Iterator[Row]:
    sulfur = example("s_3p")
    density, energy = analyze(sulfur, "density"), analyze(sulfur, "check")
    at_nucleus = density.modified_density_at_nucleus
    yield "S ³P: 4π ρ(0)", "density", "33543.330362", at_nucleus
    yield "S ³P: occupation of 3d", "density", "0.07921069319", density.occupations["3d"]
    yield "S ³P: energy", "mchf", "-397.648643817", energy.computed_energy
    yield "S ³P: kinetic energy", "mchf", "397.646095116", energy.kinetic
    shift = analyze(sulfur, "isotope-shift").specific_mass_shift
    in_hartree = shift * 1e3 / MHZ / value("electron mass in u")
    yield "S ³P: specific mass shift", "iso", "-67.08036577", in_hartree
    level = analyze(sulfur, "hyperfine", spin=1.5, mu=1, q=1).levels["2"]
    yield "S ³P₂: A (MHz; I = 3/2, μ = 1)", "hfs", "199.6907625", level.A
    yield "S ³P₂: B (MHz; Q = 1)", "hfs", "394.4338979", level.B
    carbon, ground = read("example:c3_2s2p"), example("c3_2s2")
    pair = analyze(carbon[:2], "hyperfine-coupling", spin=1.5, mu=1).couplings[0]
    yield "C III ³P: size of A(2, 1) (MHz; likewise)", "hfs", "293.9491376", abs(pair.A)
    g = analyze(example("o4_3p_bp", 2), "lande").levels["1"].g
    yield "O V ³P₁: g", "bpci", "1.5011557149", g
    lithium = line(example("li_common_2p"), example("li_common_2s"), "E1")
    yield "Li 2s–2p: S on shared orbitals", "trans", "33.4574", lithium.line_strength
    weak = line(carbon.state(2), ground, "E1", mass=12)
    yield "C III ¹S₀–³P₁: S, length", "biotr", "1.09893e-6", weak.line_strength
    yield "C III ¹S₀–³P₁: S, velocity", "biotr", "2.28762e-6", weak.velocity.line_strength
    yield "C III ¹S₀–³P₁: rate (1/s)", "biotr", "106.770", weak.rate
    magnetic = line(carbon.state(1), ground, "M2", mass=12)
    yield "C III ¹S₀–³P₂: M2 rate (1/s)", "biotr", "5.20612e-3", magnetic.rate


def grasp() -> Iterator[Row]:
    beryllium = analyze(example("be_n3_dirac"), "density")
    yield "Be ¹S₀: occupation of 2p-", "rdensity", "0.0616210", beryllium.occupations["2p-"]
    yield "Be ¹S₀: ρ(0)", "ris4", "35.59387798", beryllium.density_at_nucleus
    mercury = example("hg_df")
    energy, shift = analyze(mercury, "check"), analyze(mercury, "isotope-shift")
    yield "Hg: energy", "rmcdhf", "-19648.872647", energy.computed_energy
    yield "Hg: normal mass shift (GHz u)", "ris4", "66388538.14", shift.normal_mass_shift
    yield "Hg: specific mass shift (GHz u)", "ris4", "-21580900.37", shift.specific_mass_shift
    yield "Hg: field shift (MHz/fm²)", "ris4", "911551325.1", shift.field_shift
    carbon, ground = read("example:c3_2s2p_dirac"), example("c3_2s2_dirac")
    level = carbon.state(2)
    a, g = analyze(level, "hyperfine").levels["1"].A, analyze(level, "lande").levels["1"].g
    yield "¹³C III ³P₁: A (MHz)", "rhfs", "1487.1855140", a
    yield "C III ³P₁: g", "rhfs", "1.5010210488", g
    weak = line(level, ground, "E1")
    yield "C III ¹S₀–³P₁: rate, Babushkin (1/s)", "rtransition", "121.537", weak.rate
    yield "C III ¹S₀–³P₁: rate, Coulomb (1/s)", "rtransition", "160.582", weak.velocity.rate
    magnetic = line(carbon.state(4), ground, "M2")
    yield "C III ¹S₀–³P₂: M2 rate (1/s)", "rtransition", "5.49221e-3", magnetic.rate


def dirac_ion(z: float, power: float) -> State:
    """The ground state of one electron at a point nucleus."""
    r = 1e-5 / z * np.expm1(0.05 * np.arange(1, 320))
    shape = (
        sqrt((2 * z) ** (2 * power + 1) / (2 * gamma(2 * power + 1))) * r**power * np.exp(-z * r)
    )
    large, small = {"1s": sqrt(1 + power) * shape}, {"1s": -sqrt(1 - power) * shape}
    csfs = [("1s(1)", "1/2")]
    return Wavefunction.from_arrays(
        z=z, r=r, orbitals=large, small=small, csfs=csfs, coefficients=[1]
    )[0]


def closed_forms() -> Iterator[Row]:
    h = read("atom:H")[0]
    information, momentum = analyze(h, "information"), analyze(h, "momentum", q=[1])
    yield "H: ρ(0)", "1/π", 1 / pi, analyze(h, "nucleus").density_at_nucleus
    yield "H: ⟨r²⟩", "3", 3.0, expectation(h, "r", power=2)
    yield "H: Shannon entropy", "3 + ln π", 3 + log(pi), information.shannon_entropy
    yield "H: Fisher information", "4", 4.0, information.fisher_information
    s = 2 / (4 * pi * value("Bohr radius") * 1e10)
    yield "H: form factor at q = 2", "1/4", 0.25, analyze(h, "form-factor", s=[s]).form_factor[0]
    yield "H: Compton profile J(1)", "1/3π", 1 / (3 * pi), momentum.compton_profile[0]
    yield "H: ⟨p²⟩", "1", 1.0, momentum.moments[2]
    entropy = log(32 * pi**2) - 10 / 3
    yield "H: entropy in momentum space", "ln 32π² − 10/3", entropy, momentum.shannon_entropy

    power = sqrt(1 - (80 * alpha) ** 2)
    ion = dirac_ion(80, power)
    energy = analyze(ion, "check").computed_energy
    yield "Hg⁷⁹⁺: energy", "(γ − 1)/α²", (power - 1) / alpha**2, energy
    g = 2 * expectation(ion, "magnetic-dipole", g_s=2)
    yield "Hg⁷⁹⁺: g for g_s = 2", "2(1 + 2γ)/3", 2 * (1 + 2 * power) / 3, g
    fermi = 4 / 3 * alpha**2 * 80**3 * value("electron-proton mass ratio") * MHZ
    a = analyze(ion, "hyperfine", spin=1, mu=1).levels["1/2"].A
    yield "Hg⁷⁹⁺: A over Fermi's", "1/γ(2γ − 1)", 1 / (power * (2 * power - 1)), a / fermi


def table(source: str, rows: Iterator[Row]) -> None:
    print(f"| Quantity | {source} | Reference | Ours | Relative difference |")
    print("|---|---|--:|--:|--:|")
    for name, origin, reference, ours in rows:
        printed = isinstance(reference, str)
        difference = abs(ours / float(reference) - 1)
        shown, digits = f"{difference:.0e}" if difference > 1e-10 else "below 1e-10", 10
        if printed:
            digits = min(len(Decimal(reference).as_tuple().digits) + 1, 11)
            if abs(ours - float(reference)) < 0.5 * 10.0 ** Decimal(reference).as_tuple().exponent:
                shown = "all digits agree"
        theirs = reference if printed else f"{reference:.10g}"
        print(f"| {name} | {origin} | {theirs} | {ours:.{digits}g} | {shown} |")
    print()


if __name__ == "__main__":
    table("Program", atsp2k())
    table("Program", grasp())
    table("Closed form", closed_forms())
