"""The commands that show what is there, with no analysis."""

from argparse import Namespace

from atsp_analysis.cli.analysis import Inputs, Outcome
from atsp_analysis.cli.report import dumps, identity
from atsp_analysis.host import registry
from atsp_analysis.host.entries import HOOKS
from atsp_analysis.library import catalogue
from atsp_analysis.library.nuclei import Isotope
from atsp_analysis.output.results import plain
from atsp_analysis.output.tables import Table
from atsp_analysis.output.terminal import progress_bar


def states(args: Namespace) -> Outcome:
    with progress_bar():
        inputs = Inputs(args)
    wavefunction, chosen = inputs.first, inputs.states
    if args.json:
        listed = [
            identity(s) | {"name": s.name, "parity": s.parity, "csfs": len(s.csfs)} for s in chosen
        ]
        return Outcome(dumps({"states": listed}))
    heads, rows = wavefunction.overview()
    return Outcome(Table(heads, [rows[state.index - 1] for state in chosen]).text())


def plugins(args: Namespace) -> Outcome:
    keys, document, tables = ("name", "parameters", "plugin", "origin", "summary"), {}, []
    for kind in HOOKS.values():
        entries = registry.current().of_kind(kind).values()
        rows = [(e.name, list(map(str, e.options)), e.plugin, e.origin, e.summary) for e in entries]
        document[f"{kind}s".replace("-", "_")] = [dict(zip(keys, row, strict=True)) for row in rows]
        shown = [
            (" ".join([name, *options]), f"{plugin} ({origin})", summary)
            for name, options, plugin, origin, summary in rows
        ]
        tables.append(Table([kind, "plugin", "summary"], shown).text())
    return Outcome(dumps(document) if args.json else "\n\n".join(tables))


def examples(args: Namespace) -> Outcome:
    rows = [(catalogue.EXAMPLE + name, summary) for name, summary in catalogue.examples().items()]
    if args.json:
        return Outcome(
            dumps({"examples": [{"name": name, "summary": text} for name, text in rows]})
        )
    return Outcome(Table(["name", "what it is"], rows).text())


def atoms(args: Namespace) -> Outcome:
    listed = [atom._replace(name=catalogue.ATOM + atom.name) for atom in catalogue.atoms().values()]
    if args.json:
        return Outcome(dumps({"atoms": [atom._asdict() for atom in listed]}))
    rows = [(*atom[:-1], f"{atom.energy:.6f}") for atom in listed]
    heads = ["name", "Z", "configuration", "term", "energy (hartree)"]
    return Outcome(Table(heads, rows, "Non-relativistic Hartree-Fock ground states").text())


def nuclei(args: Namespace) -> Outcome:
    listed = Isotope.listed(args.element)
    if args.json:
        return Outcome(dumps({"nuclei": plain(listed)}))
    heads = ["isotope", "Z", "I", "mu (nuclear magnetons)", "Q (barn)", "mass (u)", "radius (fm)"]
    digits = {"mu (nuclear magnetons)": ".10g", "mass (u)": ".8f", "radius (fm)": ".4f"}
    rows = [(n.name, n.z, n.spin, n.mu, n.q, n.mass, n.radius, " ".join(n.doubts)) for n in listed]
    title = "Nuclear ground states. An empty cell is unknown; --json adds the uncertainties"
    return Outcome(Table([*heads, "doubts"], rows, title, formats=digits).text())
