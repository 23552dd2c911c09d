"""The examples in the docs are run, page by page and in order.

A block with a file name after its language is written to that file. A Python block is executed. In
a console block each `$` line is run, and the lines below it must be its output, in which `...`
stands for any lines.
"""

import re
import runpy
from pathlib import Path

import pytest

import atsp_analysis
from tests.builders import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+) ?(\S*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
WITH_EXAMPLES = [
    p for p in PAGES if re.search("```(python|console)", p.read_text(encoding="utf-8"))
]


@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda page: page.name)
def test_examples(page, run, monkeypatch, capsys):
    monkeypatch.setenv("COLUMNS", "100")
    names = {}
    for language, file, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        if file:
            Path(file).write_text(text)
        elif language == "python":
            exec(text, names)
            capsys.readouterr()
        elif language == "console":
            for example in text.split("$ atsp-analysis ")[1:]:
                line, *shown = example.splitlines()
                done = run(line)
                assert (done.status, done.err) == (0, "")
                lines = ("(.*\n)*?" if text == "..." else re.escape(text) + "\n" for text in shown)
                assert shown and re.fullmatch("".join(lines), done.out), f"{line}\n{done.out}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#:]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            heads = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h).replace(" ", "-").lower() for h in heads]


def test_the_readme_leads_to_every_page_and_every_figure_is_shown():
    texts = [page.read_text(encoding="utf-8") for page in PAGES]
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in texts[0]] == []
    figures = (ROOT / "docs/figures").iterdir()
    assert [path.name for path in figures if f"figures/{path.name}" not in "".join(texts)] == []


def test_every_figure_has_its_script_or_its_command():
    scripts = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("examples/*.py"))
    for page in PAGES:
        text = page.read_text(encoding="utf-8")
        for name in re.findall(r"figures/(\w+)\.png", text):
            assert f"--plot {name}.png" in text or re.search(rf"\b{name}\b", scripts), name


def test_every_public_name_is_in_the_manual():
    page = (ROOT / "docs/reference.md").read_text(encoding="utf-8")
    assert [name for name in atsp_analysis.__all__ if f"### `{name}`" not in page] == []


def test_the_reference_is_that_of_the_docstrings(capsys):
    runpy.run_path(str(ROOT / "docs/reference.py"), run_name="__main__")
    assert capsys.readouterr().out == (ROOT / "docs/reference.md").read_text(encoding="utf-8")


def test_the_citation_is_of_this_version():
    assert f"\nversion: {atsp_analysis.__version__}\n" in (ROOT / "CITATION.cff").read_text()
