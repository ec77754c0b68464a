"""Print what pyproject.toml requires, a line each: for the package, or for extras.

It needs Python 3.11 or later.
"""

import argparse
from pathlib import Path

import tomllib


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("extras", nargs="*")
    parser.add_argument("--lowest", action="store_true", help="pin each lower bound")
    options = parser.parse_args()
    text = (Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8")
    project = tomllib.loads(text)["project"]
    extras = [project["optional-dependencies"][name] for name in options.extras]
    for group in extras or [project["dependencies"]]:
        for requirement in group:
            if not requirement.startswith("jkunit"):
                print(
                    requirement.replace(">=", "==") if options.lowest else requirement
                )


if __name__ == "__main__":
    main()
