"""Render a page of plain-text cells as text, HTML, LaTeX or CSV."""

import csv
import html
import io
import re
import textwrap
import unicodedata
from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

WIDTH = 78
_NARROWEST_STUB = 12
_LATEX_STUB = 26
# About how many characters fit across the article class's page in each font size.
_LATEX_SIZES = {"small": 68, "footnotesize": 74, "scriptsize": 80}


class Grid(NamedTuple):
    """A table whose first column names the rows."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    title: str = ""


class Page(NamedTuple):
    title: str
    facts: Sequence[tuple[str, str]]
    tables: Sequence[Grid]
    notes: Sequence[str]


def _one_line(text: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f\x85\u2028\u2029]", " ", text)


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(1 + (unicodedata.east_asian_width(char) in "WF") for char in text)


def _wrap(text: str, width: int) -> list[str]:
    text = _one_line(text)
    if _width(text) <= width:
        return [text]
    for characters in range(width, 0, -1):  # fewer, where some are double-width
        lines = textwrap.wrap(text, characters, break_on_hyphens=False)
        if all(_width(line) <= width for line in lines):
            break
    return lines or [""]


def _pad(text: str, width: int) -> str:
    return " " * (width - _width(text))


def _facts_in_pairs(facts: Sequence[tuple[str, str]]) -> list[list[tuple[str, str]]]:
    """Lay short facts two to a row, and long ones on their own."""
    half = WIDTH // 2 - 2
    rows: list[list[tuple[str, str]]] = []
    waiting: list[tuple[str, str]] | None = None
    for label, value in facts:
        if _width(label) + 2 + _width(value) > half:
            rows.append([(label, value)])
        elif waiting is None:
            waiting = [(label, value), ("", "")]
            rows.append(waiting)
        else:
            waiting[1], waiting = (label, value), None
    return rows


def _text_facts(facts: Sequence[tuple[str, str]]) -> list[str]:
    lines = []
    for row in _facts_in_pairs(facts):
        width = WIDTH if len(row) == 1 else WIDTH // 2 - 2
        cells = []
        for label, value in row:
            label = f"{label}: " if label else ""
            room = width - _width(label)
            parts = [_pad(part, room) + part for part in _wrap(value, room)]
            cells.append(label + f"\n{' ' * _width(label)}".join(parts))
        lines.append("    ".join(cells))
    return lines


def _text_table(grid: Grid) -> list[str]:
    """Continue below with the columns that do not fit."""
    rows = [grid.header, *grid.rows] if grid.header else list(grid.rows)
    widest = WIDTH - _NARROWEST_STUB - 2
    widths = [
        min(widest, max(map(_width, column))) for column in zip(*rows, strict=True)
    ]
    least_stub = min(widths[0], _NARROWEST_STUB)
    groups: list[list[int]] = [[]]
    for column in range(1, len(widths)):
        if least_stub + sum(widths[j] + 2 for j in [*groups[-1], column]) > WIDTH:
            groups.append([])
        groups[-1].append(column)
    lines = _wrap(grid.title, WIDTH) if grid.title else []
    for group in groups:
        needed = sum(widths[j] + 2 for j in group)
        stub = max(1, min(widths[0], WIDTH - needed))
        spare = min(8, (WIDTH - stub - needed) // len(group))
        stub = WIDTH - needed - spare * len(group)
        if group is not groups[0]:
            lines.append("")
        for row in rows:
            first = _one_line(row[0])
            if _width(first) > stub:  # a name is easier to read whole, above its row
                lines += _wrap(first, WIDTH)
                first = ""
            cells = [[first], *(_wrap(row[j], widths[j]) for j in group)]
            for name, *parts in zip_longest(*cells, fillvalue=""):
                padded = (
                    _pad(part, widths[j] + 2 + spare) + part
                    for j, part in zip(group, parts, strict=True)
                )
                lines.append(name + _pad(name, stub) + "".join(padded))
            if row is grid.header:
                lines.append("-" * WIDTH)
    return lines


def as_text(page: Page) -> str:
    lines = [line.center(WIDTH) for line in _wrap(page.title, WIDTH) if line]
    for section in filter(
        None, [_text_facts(page.facts), *map(_text_table, page.tables)]
    ):
        lines += ["=" * WIDTH, *section]
    lines.append("=" * WIDTH)
    lines += ["\n\n".join("\n".join(_wrap(note, WIDTH)) for note in page.notes)]
    return "\n".join(line.rstrip() for line in lines).rstrip()


def _html_text(text: str) -> str:
    # Notebooks typeset whatever lies between two dollar signs in one element.
    return html.escape(text).replace("$", "<span>$</span>")


def _html_cell(tag: str, text: str, side: str, span: int = 1) -> str:
    spanning = f' colspan="{span}"' if span > 1 else ""
    style = f"text-align:{side};padding:0.15em 0.6em"
    return f'<{tag}{spanning} style="{style}">{_html_text(text)}</{tag}>'


def _html_table(title: str, rows: Sequence[str]) -> str:
    caption = f"<caption>{_html_text(title)}</caption>\n" if title else ""
    body = "".join(f"<tr>{row}</tr>\n" for row in rows)
    style = "border-top:1px solid;border-bottom:1px solid;margin:0.5em 0;min-width:40em"
    return f'<table class="simpletable" style="{style}">\n{caption}{body}</table>'


def as_html(page: Page) -> str:
    blocks = []
    if page.facts:
        rows = [
            "".join(
                _html_cell("th", label and f"{label}:", "left")
                + _html_cell("td", value, "right", 1 if len(row) == 2 else 3)
                for label, value in row
            )
            for row in _facts_in_pairs(page.facts)
        ]
        blocks.append(_html_table(page.title, rows))
    for grid in page.tables:
        header = "".join(_html_cell("th", text, "right") for text in grid.header)
        rows = [
            _html_cell("th", name, "left")
            + "".join(_html_cell("td", text, "right") for text in cells)
            for name, *cells in grid.rows
        ]
        blocks.append(_html_table(grid.title, [header, *rows] if header else rows))
    blocks += [f'<p style="max-width:44em">{_html_text(n)}</p>' for n in page.notes]
    return "\n".join(blocks)


_LATEX = str.maketrans(
    {
        **{char: f"\\{char}" for char in "&%$#_{}"},
        # After a row's end, these would be read as its options.
        **{char: f"{{{char}}}" for char in "[]*"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        '"': r"\texttt{\char34}",
        "`": r"\textasciigrave{}",
    }
)


def _latex_text(text: str) -> str:
    if re.fullmatch(r"-[\d.]+(e[-+]\d+)?", text):
        return f"$-${text[1:]}"
    return re.sub("-(?=-)", "-{}", _one_line(text).translate(_LATEX))


def _latex_table(columns: str, rows: Sequence[str]) -> str:
    opening = (
        rf"\begin{{tabular*}}{{\linewidth}}{{@{{\extracolsep{{\fill}}}}{columns}}}"
    )
    return "\n".join(
        [opening, r"\hline", *rows, r"\hline", r"\end{tabular*}\par\medskip"]
    )


def _latex_row(cells: Sequence[str]) -> str:
    return " & ".join(cells) + r" \\"


def _latex_wrapped(text: str, width: int, side: str) -> str:
    lines = [*map(_latex_text, _wrap(text, width))]
    if len(lines) == 1:
        return lines[0]
    stacked = r" \\ ".join(lines)
    return rf"\begin{{tabular}}[t]{{@{{}}{side}@{{}}}}{stacked}\end{{tabular}}"


def _shrunk_to_fit(table: str, grid: Grid) -> str:
    rows = [grid.header, *grid.rows] if grid.header else grid.rows
    stub, *widths = (max(map(_width, column)) for column in zip(*rows, strict=True))
    needed = min(stub, _LATEX_STUB) + sum(widths) + len(widths)
    size = next((name for name, room in _LATEX_SIZES.items() if needed <= room), "tiny")
    return table if size == "small" else f"{{\\{size}\n{table}}}"


def as_latex(page: Page) -> str:
    blocks = [r"\begin{flushleft}\small\setlength{\tabcolsep}{3pt}"]
    if page.title:
        blocks.append(rf"\textbf{{{_latex_text(page.title)}}}\par\nopagebreak\medskip")
    if page.facts:
        rows = []
        for row in _facts_in_pairs(page.facts):
            cells = [
                cell
                for label, value in row
                for cell in (
                    _latex_text(label and f"{label}:"),
                    _latex_wrapped(value, 55, "r"),
                )
            ]
            if len(row) == 1:
                cells[1] = rf"\multicolumn{{3}}{{r}}{{{cells[1]}}}"
            rows.append(_latex_row(cells))
        blocks.append(_latex_table("lrlr", rows))
    for grid in page.tables:
        if grid.title:
            blocks.append(rf"{_latex_text(grid.title)}\par\nopagebreak\smallskip")
        header = [_latex_row([*map(_latex_text, grid.header)]), r"\hline"]
        rows = [
            _latex_row(
                [_latex_wrapped(name, _LATEX_STUB, "l"), *map(_latex_text, cells)]
            )
            for name, *cells in grid.rows
        ]
        columns = "l" + "r" * (len(grid.rows[0]) - 1)
        table = _latex_table(columns, header + rows if grid.header else rows)
        blocks.append(_shrunk_to_fit(table, grid))
    blocks += [rf"{_latex_text(note)}\par\smallskip" for note in page.notes]
    return "\n".join([*blocks, r"\end{flushleft}"])


def _csv_cell(text: str) -> str:
    """Mark as text what a spreadsheet would run as a formula."""
    number = re.fullmatch(r"[-+]?([\d.]+(e[-+]?\d+)?|inf)", text)
    return f"'{text}" if re.match(r"\s*[-+=@]|[\t\r]", text) and not number else text


def as_csv(page: Page) -> str:
    rows: list[Sequence[str]] = [[page.title]] if page.title else []
    rows += page.facts
    for grid in page.tables:
        rows += [[]] if rows else []
        rows += filter(any, [[grid.title], grid.header])
        rows += grid.rows
    if page.notes:
        rows += [[], *([note] for note in page.notes)]
    # Rows of one length, as pandas' reader needs.
    count = max(map(len, rows))
    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows(
        [*map(_csv_cell, row), *[""] * (count - len(row))] for row in rows
    )
    return stream.getvalue()
