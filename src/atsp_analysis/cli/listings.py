"""The commands that show what is there, with no analysis."""

from argparse import Namespace

from atsp_analysis.cli.analysis import read_states
from atsp_analysis.cli.report import dumps, identity
from atsp_analysis.host import registry
from atsp_analysis.library.catalogue import PREFIX, catalogue
from atsp_analysis.output.tables import Table
from atsp_analysis.output.terminal import progress_bar


def states(args: Namespace) -> str:
    with progress_bar():
        chosen = read_states(args)[1]
    if args.json:
        return dumps({"states": [identity(s) | {"csfs": len(s.csfs)} for s in chosen]})
    rows = [
        (s.index, s.label, s.j, s.energy and f"{s.energy:.9f}", f"{s.norm:.9f}", len(s.csfs))
        for s in chosen
    ]
    return Table(["state", "label", "J", "energy (hartree)", "norm", "CSFs"], rows).text()


def plugins(args: Namespace) -> str:
    kinds = registry.READER, registry.OPERATOR, registry.POST_PROCESSOR
    columns = "name", "parameters", "plugin", "origin", "summary"
    rows = {
        kind: [
            (e.name, list(map(str, e.options)), e.plugin, e.origin, e.summary)
            for e in registry.current().of_kind(kind).values()
        ]
        for kind in kinds
    }
    if args.json:
        return dumps(
            {
                f"{kind}s".replace("-", "_"): [
                    dict(zip(columns, r, strict=True)) for r in rows[kind]
                ]
                for kind in kinds
            }
        )
    return "\n\n".join(
        Table(
            [kind, *columns[1:]],
            [(name, " ".join(options), *rest) for name, options, *rest in rows[kind]],
        ).text()
        for kind in kinds
    )


def examples(args: Namespace) -> str:
    rows = [(PREFIX + name, summary) for name, summary in catalogue().items()]
    if args.json:
        return dumps({"examples": [{"name": name, "summary": summary} for name, summary in rows]})
    return Table(["name", "what it is"], rows).text()
