"""Run the defaults beside their peers on FRED-MD, 126 monthly US series.

Get a monthly file from the FRED-MD page of the Federal Reserve Bank of St. Louis.
Some of its series belong to third parties, so none is shipped here.
"""

import argparse
import importlib
import pkgutil
import warnings
from pathlib import Path

import real
from fred_md import read_fred_md

PARTS = [module.name for module in pkgutil.iter_modules(real.__path__)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("path", type=Path, help="a FRED-MD CSV file")
    parser.add_argument("--only", choices=PARTS)
    options = parser.parse_args()
    data = read_fred_md(options.path)
    warnings.simplefilter("ignore")  # the tables count what the warnings say
    for part in [options.only] if options.only else PARTS:
        importlib.import_module(f"real.{part}").report(data)


if __name__ == "__main__":
    main()
