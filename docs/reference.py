"""Print docs/reference.md from the docstrings. A test holds the page to this script.

python docs/reference.py > docs/reference.md
"""

import dataclasses
import inspect
import re
import typing
from collections.abc import Iterator
from functools import cached_property

import atsp_analysis
from atsp_analysis import algebra, constants
from atsp_analysis.calculator import ATSP
from atsp_analysis.host import registry
from atsp_analysis.host.entries import OPERATOR, POST_PROCESSOR
from atsp_analysis.output.results import field_names

NAMES = {
    "Everyday work": "read analyze expectation save AtspError AtspWarning",
    "Wave functions": """Wavefunction State Orbital CSFList Nucleus Isotope ByLabel pick_state
        ls_composition""",
    "Between states": """reduced_matrix_element reduced_matrix_elements overlap check_pair
        common_orbitals""",
    "Building operators": """get_operator Operator OneBodyOperator radial_operator radial_integral
        reduced_identity reduced_l reduced_s reduced_c gauss_points pair_expectation
        slater_integrals""",
    "The angular core": """density_matrix density_tensor DensityTensor pair_coefficients
        rotate_state closed_groups NotClosedError Hamiltonian""",
    "Densities in space": """spherical_density log_density spatial_density SpatialDensity
        orbital_in_space density_in_cell Promolecule""",
    "Plugins and their results": """hookimpl register_plugin load_plugins warn Result Table Floats
        labelled_axes plot_radial""",
    "Plumbing for readers and writers": """csf_list CSFError MAX_CSFS radial_grid existing
        unpacked_name read_bytes decode_text Lines read_records record_bytes format_files
        write_files SharedFile printable command progress_bar""",
}
# The members that are promised. A class's others belong to the core, and may change.
MEMBERS = {
    "Wavefunction": "state normalized from_arrays",
    "State": """name parity norm z r relativistic nucleus term term_weights levels level siblings
        check error""",
    "Orbital": """n l kappa subshell r grid components component power extent at from_values
        combination""",
    "CSFList": "electrons parity label notation momenta select used_subshells text",
    "Nucleus": "is_point has_size_of",
    "Isotope": "named listed",
    "Hamiltonian": "times lowest configuration_energies",
    "Operator": "parts",
    "SpatialDensity": "extent at multipoles on_grid charge_by_radius",
    "Promolecule": "density weights charges on_grid",
    "Result": "tables data plot files to_dict to_csv exit_error",
    "Table": "text html csv",
    "ATSP": "get_property analyze get_all_electron_density get_spin_density",
}
NO_DOCSTRING = {
    "hookimpl": "Marks a function as one of the four [hooks](plugins.md).",
    "Floats": "The type of an array of real numbers.",
    "MAX_CSFS": f"The most CSFs that a list may hold: {atsp_analysis.MAX_CSFS:,}.",
}


def escaped(text: str) -> str:
    """One line of Markdown, in which a formula such as <a||b> stays visible."""
    pieces = " ".join(text.split()).split("`")
    pieces[::2] = [re.sub(r"([<*|]|(?<!\w)_|(?<=\])\()", r"\\\1", piece) for piece in pieces[::2]]
    return "`".join(pieces)


def prose(doc: str) -> Iterator[str]:
    """A docstring's paragraphs: examples and formulas as they are, and arguments as a list."""
    for paragraph in filter(None, doc.split("\n\n")):
        if paragraph.startswith((">>>", " ")):
            yield f"```text\n{inspect.cleandoc(chr(10) + paragraph)}\n```"
        elif re.match(r"[a-z_]\w*(, \w+)*: ", paragraph):
            arguments = (text.partition(": ") for text in re.split(r"\n(?! )", paragraph))
            yield "\n".join(f"- `{name}`: {escaped(text)}" for name, _, text in arguments)
        else:
            yield escaped(paragraph)


def call(name: str, function: typing.Any) -> str:
    """The signature without its types."""
    parameters = [
        p.replace(annotation=p.empty)
        for p in inspect.signature(function).parameters.values()
        if p.name != "self"
    ]
    return name + str(inspect.Signature(parameters)).replace("<factory>", "...")


def described(name: str, thing: typing.Any) -> Iterator[str]:
    by_hand = name not in ("CSFList", "SpatialDensity") and name not in NO_DOCSTRING
    is_called = by_hand and (inspect.isfunction(thing) or "__init__" in vars(thing))
    yield f"### `{name}`"
    if is_called:
        yield f"`{call(name, thing)}`"
    yield from [NO_DOCSTRING[name]] if name in NO_DOCSTRING else prose(inspect.getdoc(thing))
    for member in MEMBERS.get(name, "").split():
        own = getattr(thing, member)
        title = member if isinstance(own, property | cached_property) else call(member, own)
        first, *rest = [*prose(inspect.getdoc(own) or "")] or [""]
        yield from (f"**`.{title}`** {first}".strip(), *rest)


def dataclasses_in(kind: typing.Any) -> Iterator[type]:
    if dataclasses.is_dataclass(kind) and kind not in (
        atsp_analysis.State,
        atsp_analysis.Wavefunction,
    ):
        yield kind
    for inner in typing.get_args(kind):
        yield from dataclasses_in(inner)


def keys(result: type, command: str, shown: dict[type, str], depth: int = 0) -> Iterator[str]:
    """The fields with the comments beside them. `shown` has where each class was listed first."""
    source = "".join(inspect.getsource(c) for c in result.__mro__ if dataclasses.is_dataclass(c))
    kinds, indent = {field.name: field.type for field in dataclasses.fields(result)}, "  " * depth
    shown[result], plain = command, []
    for name in field_names(result):
        comment = re.search(rf"^    {name}: .*?  # (.*)", source, re.MULTILINE)
        inner = next(dataclasses_in(kinds[name]), None)
        if not comment and not inner:
            plain.append(f"`{name}`")
            continue
        yield f"{indent}- `{name}`" + (f": {escaped(comment[1])}" if comment else "")
        if inner in shown:
            where = "above" if shown[inner] == command else f"under `{shown[inner]}`"
            yield f"{indent}  - with the keys {', '.join(field_names(inner))}, as {where}"
        elif inner:
            yield from keys(inner, command, shown, depth + 1)
    if plain:
        yield f"{indent}- {', '.join(plain)}"


def commands() -> Iterator[str]:
    shown: dict[type, str] = {}
    for name, entry in registry.current().of_kind(POST_PROCESSOR).items():
        returned = inspect.signature(entry.function).return_annotation
        result = next(dataclasses_in(returned))
        for_all = entry.takes_all_states and returned is result
        yield from (f"### `{name}`", *prose(entry.doc))
        if entry.options:
            flags = (f"- `--{o.name.replace('_', '-')}`: {escaped(o.help)}" for o in entry.options)
            yield "\n".join(flags)
        yield "The keys beside `states`:" if for_all else "The keys of each state:"
        yield "\n".join(keys(result, name, shown))
        if kinds := getattr(result, "plots", ()):
            yield f"`plot(ax, kind)` draws {', '.join(f'`{kind}`' for kind in kinds)}."


def operators() -> Iterator[str]:
    for name, entry in registry.current().of_kind(OPERATOR).items():
        lines = [f"- **`{name}`**: {escaped(entry.doc)}"]
        yield "\n".join(lines + [f"  - `{o.name}`: {escaped(o.help)}" for o in entry.options])


def page() -> Iterator[str]:
    yield "# Reference"
    yield (
        "This page is made from the docstrings by [reference.py](reference.py). Everything on it "
        "keeps working from release to release. The [command line](commands.md) has its own page."
    )
    parts = ["Commands and their results", "Named operators", *NAMES, "ASE", "Algebra", "Constants"]
    yield "\n".join(f"- [{part}](#{part.lower().replace(' ', '-')})" for part in parts)
    yield "## Commands and their results"
    yield (
        "In Python, `analyze(state, COMMAND, ...)` takes the options as keywords, and the keys are "
        "the fields of its result. Values are in atomic units unless a unit is named."
    )
    yield from commands()
    yield "## Named operators"
    yield "`expect`, `expectation` and `get_operator` take these. Each sums over the electrons."
    yield "\n".join(operators())
    for title, names in NAMES.items():
        yield f"## {title}"
        for name in names.split():
            yield from described(name, getattr(atsp_analysis, name))
    yield from ("## ASE", "`from atsp_analysis.calculator import ATSP`", *described("ATSP", ATSP))
    yield from ("## Algebra", "`from atsp_analysis import algebra`", *prose(algebra.__doc__))
    for name in algebra.__all__:
        yield from described(name, getattr(algebra, name))
    yield from ("## Constants", "`from atsp_analysis import constants`", *prose(constants.__doc__))
    yield "\n".join(f"- `{name}` = {getattr(constants, name):.13g}" for name in constants.__all__)


if __name__ == "__main__":
    print("\n\n".join(page()))
