import csv
import io
import re
import shutil
import subprocess
import sys
from html.parser import HTMLParser

import pytest
from matplotlib import pyplot
from matplotlib.text import Text

from jkunit.output.summary import format_number, format_pvalue
from tests.fitted import KINDS, fit

NAMES = ["<b>R&D_50%</b>", 'a,"b"', "=1+1", r"$\oops^{$ ~#"]
every_kind = pytest.mark.parametrize("kind", KINDS)
every_name = pytest.mark.parametrize("name", NAMES)


class Parsed(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.tags, self.texts = set(), []
        self.feed(page)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)

    def handle_data(self, data):
        self.texts.append(data)


@every_kind
@pytest.mark.parametrize(
    ("name", "scale"), [("y", 1e100), ("y", 1e-100), ("long " * 30, 1)]
)
def test_text_fits_80_columns(kind, name, scale):
    text = fit(kind, name, scale).summary().as_text()
    assert max(map(len, text.splitlines())) <= 80
    assert not re.search(r"\b0\.000\b|\bnan\b", text)


@every_kind
@every_name
def test_a_name_stays_text_in_html_and_csv(kind, name):
    summary = fit(kind, name).summary()
    assert name in summary.as_text()
    assert summary._repr_html_() == summary.as_html()
    page = Parsed(summary.as_html())
    assert name in "".join(page.texts)
    assert "b" not in page.tags
    cells = [cell for row in csv.reader(io.StringIO(summary.as_csv())) for cell in row]
    assert name in [cell.removeprefix("'") for cell in cells]
    assert not any(cell.startswith("=") for cell in cells)


@every_kind
def test_latex_escapes_every_special_character(kind):
    latex = fit(kind, "".join(NAMES)).summary().as_latex()
    assert r"R\&D\_50\%" in latex
    assert not re.search(r"(?<!\\)[%_#^]|\\oops|<b>", latex)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_latex_compiles(tmp_path):
    body = "\n\n".join(
        fit(kind, name).summary().as_latex() for kind in KINDS for name in NAMES
    )
    source = rf"\documentclass{{article}}\begin{{document}}{body}\end{{document}}"
    (tmp_path / "report.tex").write_text(source, encoding="utf-8")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "report.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-2000:]
    assert "Overfull" not in done.stdout


@every_kind
def test_plots_are_labelled_and_keep_a_name_as_text(kind):
    figure = fit(kind, NAMES[-1]).plot()
    figure.canvas.draw()  # fails if the name is typeset as mathematics
    texts = [text.get_text().replace(r"\$", "$") for text in figure.findobj(Text)]
    assert any(NAMES[-1] in text for text in texts)
    assert figure.axes[-1].get_xlabel()
    assert all(ax.get_ylabel() and ax.get_legend() for ax in figure.axes)


@every_kind
def test_plots_draw_on_given_axes(kind):
    figure, ax = pyplot.subplots()
    assert fit(kind).plot(ax) is figure
    assert ax.lines


@every_kind
def test_without_matplotlib_plot_names_the_extra(kind, monkeypatch):
    results = fit(kind)
    with monkeypatch.context() as patch:
        patch.setitem(sys.modules, "matplotlib", None)
        with pytest.raises(ImportError, match=r"jkunit\[plot\]"):
            results.plot()


@pytest.mark.parametrize(
    "value", [1.23456e-100, -1.23456e-4, 0.123456, 123456.0, 1.2345e100]
)
def test_numbers_keep_four_digits(value):
    assert float(format_number(value)) == pytest.approx(value, rel=5e-4, abs=0)


def test_pvalues_print_neither_as_zero_nor_across_five_percent():
    assert [*map(format_pvalue, [0.0, 0.0005, 0.05, 0.0502])] == [
        "<0.001",
        "<0.001",
        "0.050",
        "0.0502",
    ]
