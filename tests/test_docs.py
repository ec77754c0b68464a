"""Run every code block of the manual, every docstring example and every example."""

import contextlib
import doctest
import importlib
import io
import pkgutil
import re
import runpy

import pytest

import jkunit
from tests.samples import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
WITH_CODE = [page for page in PAGES if "```python" in page.read_text("utf-8")]


def by_name(path):
    return path.name


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    "page",
    [
        # Dask's own dependencies warn.
        pytest.param(page, marks=pytest.mark.filterwarnings("default"))
        if "from distributed" in page.read_text("utf-8")
        else page
        for page in WITH_CODE
    ],
    ids=by_name,
)
def test_code_blocks_run_and_print_what_follows_them(page):
    namespace, printed = {"__name__": "__main__"}, ""
    for language, code in BLOCK.findall(page.read_text("utf-8")):
        if language == "python":
            with contextlib.redirect_stdout(io.StringIO()) as stream:
                exec(compile(code, str(page), "exec"), namespace)
            printed = " ".join(stream.getvalue().split())
        elif language == "text":
            for excerpt in code.split("..."):
                assert " ".join(excerpt.split()) in printed


@pytest.mark.parametrize("page", PAGES, ids=by_name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text("utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_docstring_examples():
    modules = pkgutil.walk_packages(jkunit.__path__, "jkunit.")
    outcomes = [doctest.testmod(importlib.import_module(m.name)) for m in modules]
    assert sum(outcome.attempted for outcome in outcomes) > 50
    assert sum(outcome.failed for outcome in outcomes) == 0


@pytest.mark.parametrize(
    "script", sorted((ROOT / "examples").glob("*.py")), ids=by_name
)
def test_examples_print_a_summary(script, capsys):
    runpy.run_path(str(script), run_name="__main__")
    assert "Dep. Variable" in capsys.readouterr().out
