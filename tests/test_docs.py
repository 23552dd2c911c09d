"""The examples in the docs are run, page by page and in order.

A block with a file name after its language is written to that file. A Python block is executed. In
a console block each `$` line is run, and the lines below it must be in its output.
"""

import re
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
def test_examples(page, run):
    names = {}
    for language, file, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        if file:
            Path(file).write_text(text)
        elif language == "python":
            exec(text, names)
        elif language == "console":
            for example in text.split("$ atsp-analysis ")[1:]:
                line, *shown = example.splitlines()
                done = run(line)
                assert done.status == 0, done.err
                assert set(shown) - {"..."} <= set(done.out.splitlines()), done.out


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#:]+)[)#]", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_every_public_name_is_in_the_manual():
    page = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    assert [name for name in atsp_analysis.__all__ if f"`{name}" not in page] == []
