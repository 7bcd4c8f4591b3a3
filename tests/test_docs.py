"""Every Python block of the README and the manual runs, and their links lead somewhere."""

import re
import shlex
from pathlib import Path

import matplotlib
import pytest
from matplotlib import pyplot

from kdvrh.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(python|console)\n(.*?)^```", re.MULTILINE | re.DOTALL)
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


@each_page
def test_the_code_runs(page, tmp_path, monkeypatch):
    """A `console` block's `$ kdvrh` lines are run too, among the Python blocks."""
    monkeypatch.chdir(tmp_path)
    matplotlib.use("agg")
    text, namespace = page.read_text("utf-8"), {"__name__": "__main__"}
    try:
        for block in BLOCK.finditer(text):
            if block[1] == "python":
                above = "\n" * text.count(
                    "\n", 0, block.start(2)
                )  # tracebacks give the page's line
                exec(compile(above + block[2], str(page), "exec"), namespace)
            else:
                for command in re.findall(r"^\$ kdvrh (.*)", block[2], re.MULTILINE):
                    assert main(shlex.split(command)) == 0, command
    finally:
        pyplot.close("all")


@each_page
def test_links(page):
    prose = re.sub(r"```.*?```|`.*?`", "", page.read_text("utf-8"), flags=re.DOTALL)
    targets = re.findall(r"\]\(([\w./-]+\.\w+)(?:#[^)]*)?\)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []
