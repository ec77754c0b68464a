"""Record what the installed jkunit gives: python -m tests.release.record FOLDER

Run it with a release installed, and name the folder after that release's commit. A
folder is never rewritten.
"""

import json
import pickle
import sys
from itertools import chain
from pathlib import Path

from tests.release import autoregression, functions, mean_shift, panel, unit_root
from tests.release.call import plain, read

SUBJECTS = {
    "ar": autoregression,
    "adf": unit_root,
    "shift": mean_shift,
    "panel": panel,
}


def record(folder):
    folder.mkdir()
    figures = {"functions": {k: plain(run()) for k, run in functions.CALLS.items()}}
    for kind, subject in SUBJECTS.items():
        figures[kind] = {}
        for name, call in subject.CALLS.items():
            results = call.run(subject.MODEL)
            if call.saved:
                stem = folder / f"{kind}-{name}"
                Path(f"{stem}-lazy.pickle").write_bytes(pickle.dumps(results, 4))
                results.save(f"{stem}-simulated.pickle")
                call.run(subject.MODEL).save(f"{stem}-no_data.pickle", remove_data=True)
            figures[kind][name] = read(results, chain(*subject.expressions(results)))
    for kind, calls in figures.items():
        lines = (f"{json.dumps(name)}: {json.dumps(x)}" for name, x in calls.items())
        (folder / f"{kind}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    record(Path(sys.argv[1]))
