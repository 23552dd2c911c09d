"""Each ordinary form of a file gives the result of the clean one."""

import gzip
import lzma
import re
import shutil
import struct
from pathlib import Path

import numpy as np
import pytest

from atsp_analysis import AtspError, AtspWarning, analyze, read
from atsp_analysis.library.catalogue import resolve
from tests.builders import DATA

# From the separate implementation named in data/README.md.
BORON = {"2s": 1.8741876549492231, "3p": 0.009646724756780386, "3d": 0.022335904666838}


def assert_boron(*source, **files):
    density = analyze(read(*source, **files).states[0], "density")
    assert density.modified_density_at_nucleus == pytest.approx(902.9940417979712, rel=1e-9)
    assert {a: density.occupations[a] for a in BORON} == pytest.approx(BORON, abs=1e-12)


def edit(name, change):
    old = Path(name).read_text()
    new = change(old)
    assert new != old
    Path(name).write_text(new)


def retitle(title):
    return lambda text: title + text[text.index("\n") :]


def rewrap(form, per_line):
    def change(text):
        head, body = text.split("_2P\n")
        words = [form % float(word) for word in re.findall(r"-?\d\.\d+", body)]
        lines = ("".join(words[k : k + per_line]) for k in range(0, len(words), per_line))
        return f"{head}_2P\n" + "\n".join(lines)

    return change


LIST_FORMS = {
    "title like a CSF": retitle("  2s( 2)  2p( 1)"),
    "title with a star": retitle("* boron 2P* (n=3), 0.5"),
    "title of labels": retitle("2s 2p"),
    "legacy title": lambda t: re.sub(
        ".*\n(.*\n)", " " * 30 + "  1   6\n\\1  2s  2p  3s  3p  3d\n", t, count=1
    ),
    "blank lines above": lambda text: "\n\n" + retitle("boron")(text),
    "blank lines for a title": lambda text: "\n\n" + text,
    "blank lines below": lambda text: text.replace("\n  2s( 2)  2p", "\n\n\n  2s( 2)  2p", 1),
    "blank lines between": lambda text: re.sub(r"\)\n", ")\n \n\n", text),
    "no star": lambda text: text.replace("*", "").rstrip(),
    "notes after the star": lambda text: text + "run of 3 May\n",
    "CSFs after the star": lambda text: text + "  4p( 3)\n 2P1\n  5p( 3)\n 2P1\n*\n",
    "free spacing": lambda text: text.replace("( ", " (  ").replace(")  ", " )\t"),
    "no spacing": lambda text: text.replace("( ", "(").replace(")  ", ")"),
    "letter case": str.swapcase,
    "weights": lambda text: re.sub(r"(?m)^.*\)$", lambda m: f"{m[0]:64}-0.12345678", text),
    "margin notes": lambda text: re.sub(r"(?m)^.*\)$", lambda m: f"{m[0]:66}# kept", text),
    "empty shell": lambda text: text.replace("  2p( 3)\n 2P1", "  2p( 3)  4f( 0)\n 2P1 1S0 2P0"),
}
VECTOR_FORMS = {
    "one to a line": rewrap("%r", 1),
    "five touching": rewrap("%11.8f", 5),
    "exponents": rewrap("%16.8E", 4),
    "one long line": rewrap(" %.9g", 99),
    "energy touches": lambda text: text.replace("     1   -24.59", "     1-12324.59"),
    "overflowed index": lambda text: text.replace("     1   -24", "******   -24"),
    "overflowed count": lambda text: text.replace("NCFG =     30", "NCFG = ******"),
    "overflowed Ssms": lambda text: text.replace("    -0.359565980", "*" * 16),
    "label with =": lambda text: text.replace("2s(2).2p_2P", "2s(2).=p"),
    "no label": lambda text: text.replace("  2s(2).2p_2P", ""),
    "stale NUMBER": lambda text: text.replace("NUMBER =   1", "NUMBER =   9"),
    "end line": lambda text: text + " END \n\n",
    "no blank lines": lambda text: text.replace("\n\n\n", "\n"),
}
ENCODINGS = {
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "DOS end mark": lambda text: text.encode() + b"\x1a",
    "no-break spaces": lambda text: text.replace(" ", "\xa0").encode("latin-1"),
    "gzip under its old name": lambda text: gzip.compress(text.encode()),
    **{
        name: lambda text, name=name: text.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
    },
}


@pytest.mark.parametrize("form", LIST_FORMS)
def test_forms_of_the_list(boron, form):
    edit("B.c", LIST_FORMS[form])
    assert_boron("B")


@pytest.mark.parametrize("form", VECTOR_FORMS)
def test_forms_of_the_vector(boron, form):
    edit("B.l", VECTOR_FORMS[form])
    assert_boron("B")


def test_a_label_with_n_13_is_read_and_seen_not_to_fit_the_list(boron):
    edit("B.l", lambda text: text.replace("2s(2).2p_2P", "2s(2).=p_2P"))
    with pytest.warns(AtspWarning, match=r"labelled 2s\(2\)\.=p_2P, but its dominant CSF"):
        assert_boron("B")


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_encodings(boron, encoding):
    for name in "B.c", "B.l", "formatted.w":
        Path(name).write_bytes(ENCODINGS[encoding](Path(name).read_text()))
    assert_boron("B", orbitals="formatted.w")


def records(data):
    while data:
        (size,) = struct.unpack_from("<i", data)
        yield struct.unpack_from(f"<15si{(size - 19) // 8}d", data, 4)
        data = data[size + 8 :]


def pack(rows, order="<", marker="i"):
    payloads = [struct.pack(f"{order}15si{len(row) - 2}d", *row) for row in rows]
    return b"".join((m := struct.pack(order + marker, len(p))) + p + m for p in payloads)


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("marker", "iq")
def test_orbitals_in_any_byte_order_marker_and_sequence(boron, order, marker):
    rows = list(records(Path("B.w").read_bytes()))
    unused = (b"X     1S    2p1", rows[0][1], 99.0, *[np.nan] * (len(rows[0]) - 3))
    Path("B.w").write_bytes(pack([*rows[::-1], unused], order, marker))
    assert_boron("B")


def test_of_repeated_orbitals_the_first_counts(boron):
    rows = list(records(Path("B.w").read_bytes()))
    Path("B.w").write_bytes(pack([*rows, (rows[1][0], *rows[0][1:])]))
    with pytest.warns(AtspWarning, match="2s is stored 2 times"):
        assert_boron("B")


def test_ways_to_name_the_files(boron):
    assert_boron("B.w")
    assert_boron(csfs="gencl.c", vectors="B.l", orbitals="B.w")
    assert_boron(vectors="B.l")
    Path("e1.5.c.xz").write_bytes(lzma.compress(Path("B.c").read_bytes()))
    Path("e1.5.l.gz").write_bytes(gzip.compress(Path("B.l").read_bytes()))
    shutil.copyfile("B.w", "e1.5.w")
    for name in "e1.5", "e1.5.c.xz", "e1.5.l", boron / "e1.5":
        assert_boron(name)


def test_a_list_sorted_by_condens(boron):
    occupations = analyze(read("condensed").states[0], "density").occupations
    assert occupations["3s"] == pytest.approx(0.0066043797191686505, abs=1e-12)


def test_an_mchf_directory_and_its_files():
    run = DATA / "mchf_run"
    for name in run, run / "cfg.inp", run / "wfn.out":
        assert [state.energy for state in read(name).states] == [-24.595694023, -24.466743096]
    (quartet,) = read(run / "4Pe.l").states
    assert analyze(quartet, "density").occupations["2p"] == pytest.approx(1.9847283449718405)
    shutil.copyfile(run / "4Pe.l", "mine.l")
    with pytest.warns(AtspWarning, match="taken for block 2"):
        assert len(read(run, vectors="mine.l").states[0].csfs) == 13


def test_n_above_nine():
    occupations = analyze(read(DATA / "he_n11").states[0], "density").occupations
    assert occupations["10s"] == pytest.approx(1.0235096399279517e-05, rel=1e-9)


def test_the_content_decides_between_terms_and_levels(boron):
    def levels(name):
        return [state.j and str(state.j) for state in read(name).states]

    Path("levels.l").touch()  # as bp_eiv leaves it
    assert levels("levels") == ["3/2", "3/2", "1/2", "1/2"]
    shutil.copyfile("levels.j", "levels.l")
    with pytest.raises(AtspError, match=r"both levels\.l and levels\.j"):
        read("levels")
    assert levels("levels.l") == levels("levels.j")
    edit("B.l", lambda text: text.replace("NEL =   0", "NEL =   5"))
    assert levels("B") == [None]
    edit("B.l", lambda text: text.replace("2*J =    0", "2*J =    3"))
    assert levels("B") == ["3/2"]


def test_hundreds_of_states_of_which_one_is_damaged(boron):
    head, state = Path("B.l").read_text().split("NUMBER =   1\n")
    damaged = state.replace("-0.03495314", "*" * 11)
    Path("B.l").write_text(f"{head}NUMBER = 301\n{state * 150}{damaged}{state * 150}")
    with pytest.raises(AtspError, match="line 1059: a coefficient has overflowed"):
        read("B")
    states = read("B", only=301).states
    for k in 149, 151, 300:
        assert analyze(states[k], "density").occupations["2s"] == pytest.approx(BORON["2s"])
    with pytest.raises(AtspError, match="overflowed"):
        analyze(states[150], "density")


def test_an_overflowed_energy_matters_only_where_it_is_needed(boron, run):
    edit("levels.j", lambda text: text.replace("   -24.578753166", "*" * 16))
    assert run("density levels --json").json()["states"][0]["energy"] is None
    assert "line 6: the energy is needed" in run("transition levels --multipole M1").err


def test_a_norm_that_is_off_is_warned_of_then_refused(boron):
    edit("B.l", lambda text: text.replace("0.96172545", "0.96272545"))
    with pytest.warns(AtspWarning, match="norm of the vector is 1.0019"):
        read("B")
    edit("B.l", lambda text: text.replace("0.96272545", "0.96072545"))
    with pytest.warns(AtspWarning, match="norm of the vector is 0.9980"):
        read("B")
    edit("B.l", lambda text: text.replace("0.96072545", "0.86272545"))
    with pytest.raises(AtspError, match=r"B\.l, line 6: the norm"):
        read("B")
    assert analyze(read("B", normalize=True).states[0], "density").electrons == pytest.approx(5)


def test_a_partner_chooses_between_terms_and_levels():
    for name in "c3_2s2.c", "c3_2s2.w", "c3_2s2.j":
        shutil.copyfile(resolve("example:c3_2s2").replace("c3_2s2", name), "x" + name[-2:])
    shutil.copyfile("x.j", "x.l")
    for partner, name in ("be_hf", "x.l"), ("o4_3p_bp", "x.j"):
        assert read("x", partner=read(f"example:{partner}")[0])[0].vector_file == Path(name)
    with pytest.raises(AtspError, match="name the one to use"):
        read("x", partner=read("example:be_df")[0])


def test_a_folder_stands_for_its_only_stem():
    for name in "B.c", "B.l", "B.w", "gencl.c":
        shutil.copyfile(DATA / "boron" / name, name)
    assert read(".")[0].vector_file == Path("B.l")
    assert len(read(DATA / "c_multi")) == 3
    with pytest.raises(AtspError, match=r"several stems, so name one: B, condensed, levels$"):
        read(DATA / "boron")
