"""Set up a virtual environment in .venv, then run the quickstart, tests or docs."""

import argparse
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
HOME = ROOT / ".venv"
PYTHON = HOME / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
# What each task installs, and the arguments that it gives Python.
TASKS = {
    "quickstart": (".", ["examples/quickstart.py"]),
    "tests": (".[test]", ["-m", "pytest", "-n", "auto", "--maxprocesses", "4"]),
    "docs": (".[docs]", ["-m", "sphinx", "-W", "-q", "-E", "docs", "docs/_build/html"]),
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("task", choices=TASKS)
    parser.add_argument("rest", nargs=argparse.REMAINDER, help="passed on to the task")
    options = parser.parse_args()
    requirement, arguments = TASKS[options.task]
    if not PYTHON.exists():
        venv.create(HOME, with_pip=True)
    print("Installing into .venv and compiling the kernels...", file=sys.stderr)
    install = ["-m", "pip", "install", "-q", "--disable-pip-version-check", "-e"]
    failure = subprocess.call([PYTHON, *install, requirement], cwd=ROOT)
    return failure or subprocess.call([PYTHON, *arguments, *options.rest], cwd=ROOT)


if __name__ == "__main__":
    sys.exit(main())
