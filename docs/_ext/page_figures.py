"""Run the Python blocks of a page that plots, and show each figure under its block."""

import contextlib
import io
import os
import re
import tempfile
from pathlib import Path
from typing import Any

import matplotlib

matplotlib.use("Agg")
from matplotlib import pyplot

BLOCK = re.compile(r"^```python\n(.*?)^```$", re.MULTILINE | re.DOTALL)
FOLDER = "_build/figures"


def add_figures(app: Any, page: str, source: list[str]) -> None:
    if not any(".plot" in code for code in BLOCK.findall(source[0])):
        return
    folder, namespace, names = Path(app.srcdir, FOLDER), {"__name__": "page"}, []
    folder.mkdir(parents=True, exist_ok=True)

    def run(block: re.Match[str]) -> str:
        with contextlib.redirect_stdout(io.StringIO()):
            exec(compile(block[1], page, "exec"), namespace)
        shown = block[0]
        for figure in map(pyplot.figure, pyplot.get_fignums()):
            names.append(f"{page}-{len(names) + 1}.png")
            figure.savefig(folder / names[-1], dpi=110)
            title = re.sub(r"[\[\]]", "", figure.axes[0].get_title())
            shown += f"\n\n![{title or 'The figure'}](/{FOLDER}/{names[-1]})"
        pyplot.close("all")
        return shown

    home = os.getcwd()
    with tempfile.TemporaryDirectory() as scratch:  # for any file that a page writes
        os.chdir(scratch)
        try:
            source[0] = BLOCK.sub(run, source[0])
        finally:
            os.chdir(home)


def setup(app: Any) -> None:
    app.connect("source-read", add_figures)
