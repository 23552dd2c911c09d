"""The command that lists the table of nuclei."""

from argparse import ArgumentParser, Namespace

from atsp_analysis.cli.analysis import Outcome
from atsp_analysis.cli.report import dumps
from atsp_analysis.library.nuclei import Isotope
from atsp_analysis.output.results import plain
from atsp_analysis.output.tables import Table

_HEADS = "isotope", "Z", "I", "mu (nuclear magnetons)", "Q (barn)", "mass (u)", "radius (fm)"
_DIGITS = {"mu (nuclear magnetons)": ".10g", "mass (u)": ".8f", "radius (fm)": ".4f"}


def add_element(parser: ArgumentParser) -> None:
    meaning = "a symbol, such as Sr (default: all)"
    parser.add_argument("element", nargs="?", default="", metavar="ELEMENT", help=meaning)


def nuclei(args: Namespace) -> Outcome:
    listed = Isotope.listed(args.element)
    if args.json:
        return Outcome(dumps({"nuclei": plain(listed)}))
    rows = [(n.name, n.z, n.spin, n.mu, n.q, n.mass, n.radius, " ".join(n.doubts)) for n in listed]
    title = "Nuclear ground states. An empty cell is unknown; --json adds the uncertainties"
    return Outcome(Table([*_HEADS, "doubts"], rows, title, formats=_DIGITS).text())
