"""Put a list, its vectors, its orbitals and its nucleus together as a `Wavefunction`."""

from fractions import Fraction
from math import isfinite
from typing import NamedTuple

from atsp_analysis import (
    AtspError,
    CSFList,
    Floats,
    State,
    Wavefunction,
    existing,
    read_bytes,
    unpacked_name,
    warn,
)
from atsp_plugins.common.labels import (
    configuration_label,
    former_configuration_label,
    numbered_label,
)
from atsp_plugins.grasp.csf_file import parity_sign, parse_blocks, read_listing
from atsp_plugins.grasp.isodata import parse_isodata
from atsp_plugins.grasp.label_file import read_labels
from atsp_plugins.grasp.locating import Files
from atsp_plugins.grasp.log_file import zero_first_blocks
from atsp_plugins.grasp.mix_ups import check_charge_and_light
from atsp_plugins.grasp.mixing_file import Mixing, read_mixing_file
from atsp_plugins.grasp.orbital_file import Record, pick_orbitals, read_orbital_file
from atsp_plugins.grasp.other_list import ListReader


class Layout(NamedTuple):
    """What the writers need to give the files back as they were."""

    peel: list[str]
    blocks: list[CSFList]
    mixing: Mixing
    orbitals: dict[str, Record]
    isodata: bytes


def load(files: Files) -> Wavefunction:
    listing = read_listing(files.csfs)
    if not existing(files.isodata):
        cause = "it is GRASP's only record of the nucleus, and --isodata can name it"
        raise AtspError(f"{files.isodata}: no such file; {cause}")
    isodata = read_bytes(files.isodata, max_bytes=2**20)
    z, nucleus = parse_isodata(files.isodata, isodata)
    mixing, records = read_mixing_file(files.vectors), read_orbital_file(files.orbitals)
    blocks = parse_blocks(listing, records, files.orbitals)
    _check_fit(files, blocks, mixing)
    labels = [shell.label for shell in blocks[0].closed + blocks[0].subshells]
    orbitals = pick_orbitals(files.orbitals, records, labels, z, nucleus)

    ls_labels = read_labels(files.labels) if files.labels else {}
    zero_first = zero_first_blocks(files.log, blocks) if files.log else []
    layout = Layout(listing.peel, blocks, mixing, records, isodata)

    def level(csfs: CSFList, j: Fraction, number: int, energy: float, c: Floats) -> State:
        sign = parity_sign(csfs)
        origin = f"{files.vectors}, level {number} of J = {j}{sign}"
        if not isfinite(energy):
            warn(f"{origin}: the energy is {energy}, and so unknown")
        named = [a for e, a in ls_labels.get((number, str(j), sign), ()) if abs(e - energy) < 1e-6]
        label, former = (
            named[0] if named else numbered_label(configuration(csfs, c), csfs, number)
            for configuration in (configuration_label, former_configuration_label)
        )
        known = energy if isfinite(energy) else None
        return State(
            csfs,
            orbitals,
            c,
            known,
            j,
            label,
            origin,
            notes={"layout": layout},
            coulomb_only=not unpacked_name(files.vectors).endswith(".cm"),
            zero_first=csfs in zero_first,
            root=number,
            former_label=former,
            vector_file=files.vectors,
            own_label=bool(named),
            list_reader=ListReader(files.orbitals, records),
        )

    states = [
        level(blocks[k], Fraction(levels.two_j, 2), number, levels.mean + offset, c)
        for k, levels in mixing.levels.items()
        for number, offset, c in zip(levels.numbers, levels.offsets, levels.vectors, strict=True)
    ]
    check_charge_and_light(files, orbitals.values())
    inputs = filter(None, files[1:])
    return Wavefunction(states, files.name, tuple(path.absolute() for path in inputs))


def _check_fit(files: Files, blocks: list[CSFList], mixing: Mixing) -> None:
    facts = [
        (2, "the number of blocks", mixing.blocks, len(blocks)),
        (2, "the number of CSFs", mixing.csfs, sum(map(len, blocks))),
        *((2, "the number of electrons", mixing.electrons, csfs.electrons) for csfs in blocks),
    ]
    for k, levels in mixing.levels.items() if mixing.blocks == len(blocks) else ():
        facts.append((levels.record, f"the size of block {k + 1}", levels.csfs, len(blocks[k])))
        if levels.numbers:
            facts.append(
                (levels.record, f"2J of block {k + 1}", levels.two_j, blocks[k].momenta()[0][0])
            )
    for record, what, stored, listed in facts:
        if stored != listed:
            cause = f"{what} is {stored}, but in {files.csfs} it is {listed}"
            raise AtspError(f"{files.vectors}, record {record}: {cause}")
