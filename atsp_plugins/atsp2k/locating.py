"""From the name that a user gives to the files of a wave function."""

import re
from collections.abc import Mapping
from os.path import getsize, isdir, lexists
from pathlib import Path
from typing import NamedTuple

from atsp_analysis import AtspError, existing, unpacked_name

_TERM_FILE = re.compile(r"\d+[A-Z][eo]\.l")
_MCHF_FILES = "cfg.inp", "wfn.out"


class Files(NamedTuple):
    name: str
    csfs: Path
    orbitals: Path
    vectors: Path | None  # None: a term file for each block, beside the list
    default_vectors: Path | None = None  # what was looked for in vain

    @property
    def holds_levels(self) -> bool:
        return self.vectors is not None and unpacked_name(self.vectors).endswith(".j")


def stored_vectors(stem: str) -> list[Path]:
    """NAME.l and NAME.j, less the empty .l that bp_eiv leaves beside its .j."""
    found = [path for end in (".l", ".j") if (path := existing(stem + end))]
    return [path for path in found if getsize(path)] or found[:1]  # noqa: PTH202


def locate(source: str, named: Mapping[str, str]) -> Files | None:
    """The files of a stem, of one of its files, or of an mchf directory; None for anything else."""
    given = {key: Path(name) for key, name in named.items()}
    if not source:
        source = next(named[key] for key in ("csfs", "vectors", "orbitals") if key in named)
        return locate(source, named) or _of_stem(str(Path(source).with_suffix("")), given)
    path = Path(source)
    file = Path(unpacked_name(path))
    if existing(source + ".c"):
        return _of_stem(source, given)
    if isdir(source):  # noqa: PTH112
        return _of_run(path, given)
    if file.name in _MCHF_FILES:
        return _of_run(path.parent, given)
    if role := {".c": "csfs", ".l": "vectors", ".j": "vectors", ".w": "orbitals"}.get(file.suffix):
        given, stem = {role: existing(path) or path, **given}, str(path.with_name(file.stem))
        if _TERM_FILE.fullmatch(file.name) and not existing(stem + ".c"):
            return _of_run(path.parent, given)
        return _of_stem(stem, given)
    # A name that leads nowhere is taken for a stem, so that the error names the missing file.
    return None if lexists(source) else _of_stem(source, given)


def _of_stem(stem: str, given: Mapping[str, Path]) -> Files:
    vectors = [given["vectors"]] if "vectors" in given else stored_vectors(stem)
    if len(vectors) > 1:
        raise AtspError(f"both {vectors[0]} and {vectors[1]} hold vectors: name the one to use")
    return Files(
        Path(stem).name,
        given.get("csfs") or existing(stem + ".c") or Path(stem + ".c"),
        given.get("orbitals") or existing(stem + ".w") or Path(stem + ".w"),
        vectors[0] if vectors else None,
        Path(stem + ".l"),
    )


def _of_run(folder: Path, given: Mapping[str, Path]) -> Files:
    csfs, orbitals = (existing(folder / name) or folder / name for name in _MCHF_FILES)
    if "vectors" in given and not existing(csfs):  # a run that was saved under a name
        stems = [
            str(folder / unpacked_name(path))[:-2]
            for path in folder.glob("*.c*")
            if unpacked_name(path).endswith(".c")
        ]
        if len(stems := [stem for stem in stems if not stored_vectors(stem)]) == 1:
            return _of_stem(stems[0], given)
    name = folder.resolve().name or "mchf"
    return Files(
        name, given.get("csfs", csfs), given.get("orbitals", orbitals), given.get("vectors")
    )
