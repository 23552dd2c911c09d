"""The questions of the original `density`, answered by the plugins."""

import sys
from dataclasses import replace
from itertools import count
from pathlib import Path

from atsp_analysis import (
    AtspError,
    Orbital,
    State,
    analyze,
    command,
    printable,
    progress_bar,
    read,
    warn,
    write_files,
)
from atsp_plugins.atsp2k.density_files import density_files
from atsp_plugins.atsp2k.locating import stored_vectors
from atsp_plugins.atsp2k.report import report


def run() -> None:
    with command("atsp-density"):
        if sys.argv[1:]:
            raise AtspError("this takes no arguments: it asks its questions on standard input")
        print(" Density calculation, Summer 2009 ", file=sys.stderr)
        name = _ask_name()
        print(f" Files: {printable(name)} \n")
        orbitals = _ask(" PRINT THE ORBITALS  (*/n) ", "printout orbitals", True)
        matrix = _ask(" PRINT THE MATRIX (*/n) ", "printout the matrix", True)
        natural = _ask(" CALCULATE NATURAL ORBITALS (*/n) ", "calculate natural orbitals", True)
        everything = _ask(" PRINT ALL DATA (y/*)", "print all informations", False)
        with progress_bar():
            state = _first_state(name)
            density = analyze(state, "density")
            functions = density.orbitals()
            labels = _original_labels(state, functions)
            renamed = [replace(functions[old], label=new) for old, new in labels.items()]
            files = density_files([state], name, density, renamed)
            text = "\n".join(report(name, state, density, labels if natural else None, everything))
            answers = {
                ".d": True,
                ".plt": orbitals,
                ".matrix": matrix,
                ".n": natural,
                ".nw": natural,
            }
            wanted = [suffix for suffix, yes in answers.items() if yes]
            write_files(
                {Path(name + suffix): files[name + suffix] for suffix in wanted}, state.files
            )
        print(text)


def _answer(prompt: str) -> str:
    sys.stdout.flush()
    print(prompt, file=sys.stderr)
    if not (line := sys.stdin.readline() if sys.stdin else ""):
        raise AtspError("standard input ended before all five questions were answered")
    return line.rstrip("\r\n").removeprefix("\ufeff")


def _ask_name() -> str:
    while True:
        line = _answer(" Give <name> of the <name>.c, <name>.l <name>.w files:")
        if line[:1].strip():
            return line.split()[0]
        print(" Names may not start with a blank", file=sys.stderr)


def _ask(prompt: str, action: str, default: bool) -> bool:
    print()
    choices = {"y": True, "n": False, "*": default, "": default}
    while (key := _answer(prompt)[:1].strip().lower()) not in choices:
        print(f" PLEASE CHOOSE ONE OF {'N' if default else 'Y'},*", file=sys.stderr)
    print(f" {action.capitalize()}" if choices[key] else f" Do not {action}")
    return choices[key]


def _first_state(name: str) -> State:
    states = read(name, vectors=next(iter(stored_vectors(name)), None), only=1).states
    if states[0].relativistic:
        raise AtspError(
            f"{name} is from GRASP: use `atsp-analysis density`, which writes rdensity's files"
        )
    if len(states) > 1:
        message = f"{name} has {len(states)} states, and only the first is used"
        warn(f"{message}; `atsp-analysis density` treats all")
    return states[0]


def _original_labels(state: State, natural: dict[str, Orbital]) -> dict[str, str]:
    """The original counts n from l+1, skipping closed shells, whatever the input's labels were."""
    taken, labels = {shell.label for shell in state.csfs.closed}, {}
    for old, orbital in natural.items():
        free = (new for n in count(orbital.l + 1) if (new := f"{n}{old[-1]}") not in taken)
        labels[old] = next(free)
        taken.add(labels[old])
    return labels
