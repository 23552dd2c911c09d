"""From the name that a user gives to the files of a wave function."""

import re
from collections.abc import Mapping
from os.path import getsize, isdir, lexists
from pathlib import Path
from typing import NamedTuple

from atsp_analysis import AtspError, State, existing, unpacked_name
from atsp_plugins.common.folders import only_stem, stems_in

_TERM_FILE = re.compile(r"\d+[A-Z][eo]\.l")
_MCHF_FILES = {"cfg.inp": "csfs", "wfn.out": "orbitals"}


class Files(NamedTuple):
    name: str
    csfs: Path
    orbitals: Path
    vectors: Path | None  # None: a term file for each block, beside the list
    default_vectors: Path | None = None  # what was looked for in vain
    isodata: Path | None = None  # named by mistake

    @property
    def holds_levels(self) -> bool:
        return self.vectors is not None and unpacked_name(self.vectors).endswith(".j")


def stored_vectors(stem: str) -> list[Path]:
    """NAME.l and NAME.j, less the empty .l that bp_eiv leaves beside its .j."""
    found = [path for end in (".l", ".j") if (path := existing(stem + end))]
    return [path for path in found if getsize(path)] or found[:1]  # noqa: PTH202


def locate(source: str, named: Mapping[str, str], partner: State | None = None) -> Files | None:
    """The files of a stem, of one of its files, or of an mchf directory; None for anything else."""
    given = {key: Path(name) for key, name in named.items()}
    if not source:
        source = next(named[key] for key in ("csfs", "vectors", "orbitals") if key in named)
        stem = str(Path(source).with_suffix(""))
        return locate(source, named, partner) or _of_stem(stem, given, partner)
    path = Path(source)
    file = Path(unpacked_name(path))
    if existing(source + ".c"):
        return _of_stem(source, given, partner)
    if isdir(source):  # noqa: PTH112
        return _of_run(path, given, partner)
    if role := _MCHF_FILES.get(file.name):
        return _of_run(path.parent, {role: existing(path) or path, **given}, partner)
    if role := {".c": "csfs", ".l": "vectors", ".j": "vectors", ".w": "orbitals"}.get(file.suffix):
        given, stem = {role: existing(path) or path, **given}, str(path.with_name(file.stem))
        if _TERM_FILE.fullmatch(file.name) and not existing(stem + ".c"):
            return _of_run(path.parent, given, partner)
        return _of_stem(stem, given, partner)
    # A name that leads nowhere is taken for a stem, so that the error names the missing file.
    return None if lexists(source) else _of_stem(source, given, partner)


def _of_stem(stem: str, given: Mapping[str, Path], partner: State | None) -> Files:
    vectors = [given["vectors"]] if "vectors" in given else stored_vectors(stem)
    if len(vectors) > 1:
        terms, levels = vectors
        if partner is None or partner.relativistic:
            raise AtspError(f"both {terms} and {levels} hold vectors: name the one to use")
        # The partner's kind, since energies can be compared only if they are of one Hamiltonian.
        vectors = [terms if partner.j is None else levels]
    return Files(
        Path(stem).name,
        given.get("csfs") or existing(stem + ".c") or Path(stem + ".c"),
        given.get("orbitals") or existing(stem + ".w") or Path(stem + ".w"),
        vectors[0] if vectors else None,
        Path(stem + ".l"),
        given.get("isodata"),
    )


def _of_run(folder: Path, given: Mapping[str, Path], partner: State | None) -> Files:
    csfs, orbitals = (existing(folder / name) or folder / name for name in _MCHF_FILES)
    if not existing(csfs) and (stem := _saved_stem(folder, given)):
        return _of_stem(stem, given, partner)
    return Files(
        folder.resolve().name or "mchf",
        given.get("csfs", csfs),
        given.get("orbitals", orbitals),
        given.get("vectors"),
        isodata=given.get("isodata"),
    )


def _saved_stem(folder: Path, given: Mapping[str, Path]) -> str | None:
    """The stem of a run that was saved under a name. Vectors that are named, such as a term file,
    belong to a list without any of its own."""
    stems = stems_in(folder)
    if "vectors" in given:
        stems = [stem for stem in stems if not stored_vectors(stem)]
    if "csfs" in given:  # then the stem only lends its name and its orbitals
        return stems[0] if "vectors" in given and len(stems) == 1 else None
    return only_stem(folder, [stem for stem in stems if existing(stem + ".w")] or stems)
