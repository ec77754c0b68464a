"""Time every model beside its peers, and at ten times its size. Run nothing else."""

import argparse

import speed_jackknife
import speed_panel
import speed_shift
from harness import best_seconds, peak_megabytes, print_table, use_one_thread

PARTS = {"jackknife": speed_jackknife, "shift": speed_shift, "panel": speed_panel}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=PARTS)
    only = parser.parse_args().only
    parts = [PARTS[only]] if only else list(PARTS.values())
    use_one_thread()
    rows = [row for part in parts for row in part.ratios()]
    print_table("Beside the peers", ["Work", "Beside", "Target", "Measured"], rows)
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
