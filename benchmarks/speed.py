"""Time every model beside its peers, and at ten times its size. Run nothing else."""

import argparse
import importlib
from pathlib import Path

from harness import best_seconds, peak_megabytes, print_table, use_one_thread

# Each speed_<part>.py gives `ratios()` and `scaling_cases()`.
FILES = sorted(Path(__file__).parent.glob("speed_*.py"))
PARTS = [file.stem.removeprefix("speed_") for file in FILES]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=PARTS)
    only = parser.parse_args().only
    parts = [importlib.import_module(f"speed_{x}") for x in ([only] if only else PARTS)]
    use_one_thread()
    rows = [row for part in parts for row in part.ratios()]
    print_table("Beside the peers", ["Work", "Beside", "Measured"], rows)
    growth = []
    for label, make, size in (case for part in parts for case in part.scaling_cases()):
        works = make(size), make(10 * size)
        small, large = best_seconds(*works, rounds=3)
        less, more = map(peak_megabytes, works)
        times = f"{small:.3g} s", f"{large / small:.1f}x"
        growth.append(
            [label, f"{size:,}", *times, f"{less:.1f} MB", f"{more / less:.1f}x"]
        )
    header = ["Work", "Size", "Time", "at ten times", "Peak memory", "at ten times"]
    print_table("Growth", header, growth)


if __name__ == "__main__":
    main()
