"""Write the fixtures of a new format: python -m tests.saved.write

Those of a released format are never rewritten.
"""

import json
from numbers import Real
from pathlib import Path

import numpy as np

from jkunit.base.saving import FORMAT_VERSION
from tests.fitted import KINDS, fit


def figures(results):
    row = {k: float(x) for k, x in results.to_series().items() if isinstance(x, Real)}
    tables = {"params": results.params, "bse": results.bse, "ends": results.conf_int()}
    return row | {name: np.asarray(x).tolist() for name, x in tables.items()}


if __name__ == "__main__":
    folder = Path(__file__).parent / f"format_{FORMAT_VERSION}"
    folder.mkdir()
    expected = {}
    for kind in KINDS:
        results = fit(kind)
        expected[kind] = figures(results)
        results.save(folder / f"{kind}.pickle")
        results.save(folder / f"{kind}_without_data.pickle", remove_data=True)
    (folder / "figures.json").write_text(json.dumps(expected, indent=1) + "\n")
