"""The examples of the README, the manual and the docstrings run, and print what they claim."""

import doctest
import io
import re
import runpy
import shlex
import sys
from collections import defaultdict
from pathlib import Path

import matplotlib
import numpy as np
import pytest
from matplotlib import pyplot

import kdvrh
from kdvrh.cli import main
from printed import agrees, is_claim, shows

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(python|console)\n(.*?)^```", re.MULTILINE | re.DOTALL)
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def run_python(source, page, namespace):
    """A comment on a `print` line that starts with a number, "under" or "about" is checked."""
    output = defaultdict(io.StringIO)

    def record(*values, file=None, **options):
        print(*values, file=file or output[sys._getframe(1).f_lineno], **options)

    namespace["print"] = record
    exec(compile(source, str(page), "exec"), namespace)
    for number, line in enumerate(source.split("\n"), 1):
        code, _, comment = line.partition("  # ")
        if code.lstrip().startswith("print(") and is_claim(comment):
            printed = output[number].getvalue()
            assert agrees(comment, printed), f"{page.name}:{number} prints {printed}"


def run_console(session, capsys):
    """The lines under a `$ kdvrh` command must be among those that it prints."""
    for command, shown in re.findall(r"^\$ kdvrh (.*)\n((?:(?!\$ ).*\n)*)", session, re.MULTILINE):
        capsys.readouterr()
        assert main(shlex.split(command)) == 0, command
        output = "\n".join(capsys.readouterr())
        for line in shown.splitlines():
            assert line.strip() in ("", "...") or shows(line, output), (
                f"{line}\nis not in\n{output}"
            )


@each_page
def test_the_code_runs(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    matplotlib.use("agg")
    text, namespace = page.read_text("utf-8"), {"__name__": "__main__"}
    try:
        for block in BLOCK.finditer(text):
            if block[1] == "python":
                above = "\n" * text.count("\n", 0, block.start(2))  # so that lines are the page's
                run_python(above + block[2], page, namespace)
            else:
                run_console(block[2], capsys)
    finally:
        pyplot.close("all")


@pytest.mark.parametrize(
    "line",
    [
        "print(3.146)  # 3.14",
        "print(-2)  # 2",
        "print([1, 2])  # [1]",
        "print(2e-9)  # under 1e-9",
        "print(1e-4)  # about 1e-3 m",
        "print(float('nan'))  # under 1",
    ],
)
def test_a_false_claim_is_caught(line):
    with pytest.raises(AssertionError, match="prints"):
        run_python(line, PAGES[0], {})


def test_the_docstrings_examples():
    runner, names = doctest.DocTestRunner(), {"np": np, "kdvrh": kdvrh}
    for module in kdvrh, kdvrh.rhp, kdvrh.plot:
        public = {name: getattr(module, name) for name in module.__all__}
        for name in filter(lambda name: callable(public[name]), public):
            for example in doctest.DocTestFinder().find(public[name], name, globs=public | names):
                runner.run(example)
    assert runner.tries > 0
    assert runner.failures == 0


def test_the_reference_has_every_public_name():
    listed = re.findall(r":: kdvrh\.(\w+)$", (ROOT / "docs/reference.md").read_text("utf-8"), re.M)
    assert {*listed, "__version__"} == set(kdvrh.__all__)


def test_troubleshooting_quotes_real_messages():
    files = [*ROOT.glob("python/kdvrh/**/*.py"), *ROOT.glob("cpp/src/**/*.cpp")]
    source = re.sub(r'"\s+f?"', "", "".join(path.read_text("utf-8") for path in files))
    page = (ROOT / "docs/troubleshooting.md").read_text("utf-8")
    quotes = re.findall(r'^(?:\||###) "(.*?)"', page, re.MULTILINE)
    assert quotes
    assert [quote for quote in quotes if quote not in source] == []


def test_the_methods_pictures_can_be_drawn(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["figures.py", str(tmp_path)])
    runpy.run_path(str(ROOT / "docs/figures.py"), run_name="__main__")
    drawn = {path.name for path in tmp_path.iterdir()}
    assert drawn == {path.name for path in ROOT.glob("docs/images/method-*")} != set()


@each_page
def test_links(page):
    prose = re.sub(r"```.*?```|`.*?`", "", page.read_text("utf-8"), flags=re.DOTALL)
    targets = re.findall(r"\]\(([\w./-]+\.\w+)(?:#[^)]*)?\)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []
