"""From the name that a user gives to GRASP's files. They share extensions with ATSP2K's, so the
list's first words decide whose they are."""

from collections.abc import Mapping
from os.path import isdir
from pathlib import Path
from typing import NamedTuple

from atsp_analysis import AtspError, State, decode_text, existing, read_bytes, unpacked_name, warn
from atsp_plugins.common.folders import only_stem, stems_in

_RUN = {"csfs": "rcsf.inp", "vectors": "rmix.out", "orbitals": "rwfn.out"}
_MIXING = ".cm", ".m"  # of rci and of rmcdhf
_ROLES = {".c": "csfs", ".g": "csfs", ".w": "orbitals", ".nw": "orbitals", ".bw": "orbitals"}
_ROLES |= dict.fromkeys((".m", ".cm", ".bm", ".cbm"), "vectors")
_REFUSED = dict.fromkeys(
    (".bw", ".bm", ".cbm"),
    "rbiotransform's files are not orthonormal: use the .w and the .m or .cm",
)
_REFUSED[".nw"] = (
    "natural orbitals do not fit the old coefficients: use natural-basis, or run rci on them"
)
_REFUSED[".g"] = "GRASPG's generators are no list of CSFs: use the .c"


class Files(NamedTuple):
    name: str
    csfs: Path
    vectors: Path
    orbitals: Path
    isodata: Path
    labels: Path | None
    log: Path | None  # of the program that made the vectors


def locate(source: str, named: Mapping[str, str], partner: State | None = None) -> Files | None:
    """The files of a stem, of one of its files, or of a run's folder; None if not GRASP's."""
    given = {key: existing(name) or Path(name) for key, name in named.items()}
    isodata = given.pop("isodata", None)
    stem, folder, given = _meant(source, given)
    if folder:
        names = {role: [str(folder / name)] for role, name in _RUN.items()}
    else:
        names = {
            "csfs": [stem + ".c"],
            "vectors": [stem + end for end in _MIXING],
            "orbitals": [stem + ".w"],
        }
    there = {role: list(filter(None, map(existing, names[role]))) for role in names}
    found = {role: next(iter(there[role]), Path(names[role][-1])) for role in names} | given
    if not _are_grasps(found):
        return None
    for one in found.values():
        if cause := _REFUSED.get(Path(unpacked_name(one)).suffix):
            raise AtspError(f"{one}: {cause}")
    if "vectors" not in given and len(there["vectors"]) > 1:
        found["vectors"] = _one_of_both(there["vectors"], partner)
    if "vectors" not in given and not there["vectors"]:
        others = "".join(f", nor {name}" for name in names["vectors"][:-1])
        raise AtspError(
            f"{found['vectors']}: no such file{others}; {found['csfs']} is a list from GRASP"
        )
    csfs, vectors, orbitals = (found[role] for role in _RUN)
    # A list knows no nucleus, and may serve a whole isoelectronic sequence.
    nuclei = [one.with_name("isodata") for one in (orbitals, vectors, csfs)]
    isodata = isodata or next(filter(None, map(existing, nuclei)), nuclei[0])
    name = (folder.resolve().name or "grasp") if folder else Path(stem).name
    labels = None if folder else existing(stem + ".lsj.lbl")
    return Files(name, csfs, vectors, orbitals, isodata, labels, _log_of(vectors))


def _meant(source: str, given: dict[str, Path]) -> tuple[str, Path | None, dict[str, Path]]:
    """The stem, or else the folder of a run; and the single files, perhaps the source too."""
    if source and existing(source + ".c"):
        return source, None, given
    path = Path(source) if source else next(given[key] for key in _RUN if key in given)
    file, is_folder = Path(unpacked_name(path)), isdir(source)  # noqa: PTH112
    if is_folder or file.name in (*_RUN.values(), "isodata"):
        folder = path if is_folder else path.parent
        own = {role: existing(path) or path for role, name in _RUN.items() if name == file.name}
        given = given if is_folder else own | given
        stem = _saved_stem(folder, given)
        return (stem, None, given) if stem else (source, folder, given)
    if source and file.suffix not in _ROLES:
        return source, None, given
    own = {_ROLES[file.suffix]: existing(path) or path} if source else {}
    return str(path.with_name(file.stem or "_")), None, own | given


def _saved_stem(folder: Path, given: Mapping[str, Path]) -> str | None:
    """The stem that stands in for a run that is not whole, as after rsave has moved rmix.out."""
    if all(role in given or existing(folder / name) for role, name in _RUN.items()):
        return None
    lists = [stem for stem in stems_in(folder) if _is_list(existing(stem + ".c"))]
    saved = [stem for stem in lists if any(existing(stem + end) for end in _MIXING)]
    if existing(folder / _RUN["csfs"]):
        return only_stem(folder, saved)
    if len(lists) > 1 and existing(folder / "cfg.inp"):  # then the name means mchf's run
        return None
    return only_stem(folder, saved or lists)


def _one_of_both(vectors: list[Path], partner: State | None) -> Path:
    """The partner's kind, since energies can be compared only if they are of one Hamiltonian."""
    from_rci, from_rmcdhf = vectors
    if partner and partner.relativistic and partner.coulomb_only is not None:
        return from_rmcdhf if partner.coulomb_only else from_rci
    warn(f"{from_rci} is used; name {from_rmcdhf} to use that")
    return from_rci


def _log_of(vectors: Path) -> Path | None:
    file = Path(unpacked_name(vectors))
    if file.name == _RUN["vectors"]:
        return existing(vectors.parent / "rangular.log")
    return existing(vectors.parent / (file.stem + (".clog" if file.suffix == ".cm" else ".alog")))


def _start(path: Path | None) -> bytes:
    try:
        return read_bytes(path, head=256) if path and path.is_file() else b""
    except (AtspError, OSError):  # whoever reads the file will say why it cannot be read
        return b""


def _is_list(path: Path | None) -> bool:
    start = decode_text(_start(path)).lower()
    return "core subshells" in start or "peel subshells" in start


def _are_grasps(found: Mapping[str, Path]) -> bool:
    """A list that is missing or damaged leaves it to the mixing file."""
    return _is_list(found["csfs"]) or (
        b"G92MIX" in _start(found["vectors"])[:20] and b"G92RWF" in _start(found["orbitals"])[:20]
    )
