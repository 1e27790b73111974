"""Every ```pycon block of the README and the docs gives the output that it shows."""

import doctest
import importlib.util
import re
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^ *```pycon *\n(.*?)^ *``` *$", re.MULTILINE | re.DOTALL)
# These lack wheels for some platforms, where the test extra leaves them out.
ABSENT = [name for name in ("edlib", "parasail") if importlib.util.find_spec(name) is None]


def without_absent_libraries(page):
    """Blank out the blocks that import one, and keep the page's line numbers."""

    def kept(block):
        is_runnable = not any(f">>> import {name}\n" in block[1] for name in ABSENT)
        return block[0] if is_runnable else "\n" * block[0].count("\n")

    return BLOCK.sub(kept, page)


def session_of(page):
    """Blank out all but the blocks, so that a failure names its line in the page."""
    session = ""
    for block in BLOCK.finditer(page):
        session += "\n" * (page.count("\n", 0, block.start(1)) - session.count("\n")) + block[1]
    return session


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_page(path, tmp_path, monkeypatch):
    whole_page = path.read_text(encoding="utf-8")
    page = without_absent_libraries(whole_page)
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "Agg")
    test = doctest.DocTestParser().get_doctest(
        session_of(page), {"__name__": "__main__"}, path.name, str(path), 0
    )
    prompts = re.findall(r"^ *>>> +[^#\s]", page, re.MULTILINE)
    assert len(test.examples) == len(prompts), "an example stands outside a ```pycon block"
    report = []
    if doctest.DocTestRunner(verbose=False).run(test, out=report.append).failed:
        pytest.fail("".join(report), pytrace=False)
    if page != whole_page:
        pytest.skip(f"the examples that need {' or '.join(ABSENT)} were left out; the others pass")
