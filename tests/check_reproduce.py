#!/usr/bin/env python3
"""Checks a folder that `thingap reproduce` wrote with its default options against tests/reference/.

Usage: check_reproduce.py DIR. Prints each figure beside its limit, and exits with 1 if one is missed.
"""

import csv
import math
import re
import statistics
import sys
from pathlib import Path

REFERENCE = Path(__file__).resolve().parent / "reference"
NORMS = ("err_u", "err_omega", "err_p")
Row = dict[str, float]
Pairs = list[tuple[Row, Row]]
Figure = tuple[str, float, float]  # what it is, its value, and the most that it may be


def read(path: Path) -> list[Row]:
    with path.open(encoding="utf-8") as file:
        return [{key: float(cell) for key, cell in row.items() if key != "method"} for row in csv.DictReader(file)]


def paired_rows(folder: Path, name: str) -> Pairs:
    """Each row of both gaps' table of that name, with its reference row."""
    reference = {(row["a"], round(row["eps"], 12), row["order"]): row for row in read(REFERENCE / "sweep.csv")}
    return [(row, reference[a, round(row["eps"], 12), row["order"]])
            for a in (0.2, 0.01) for row in read(folder / f"a{a}" / name)]


def relative_error(row: Row, true: Row, columns: tuple[str, ...]) -> float:
    return max(abs(row[column] / true[column] - 1) for column in columns)


def sweep_figures(pairs: Pairs) -> list[Figure]:
    errors = [(relative_error(row, true, NORMS), row["fe_error"]) for row, true in pairs]
    visible = [(error, estimate) for error, estimate in errors if error > 1e-9]
    excesses = [estimate / error for error, estimate in visible]
    flux_errors = [abs(row["err_Q"] - true["err_Q"]) / true["err_u"] for row, true in pairs]
    return [
        ("error of the three norms", max(error for error, _ in errors), 1e-6),
        ("error of err_Q, over err_u", max(flux_errors), 1e-6),
        ("error of bound and bound_p", max(relative_error(*pair, ("bound", "bound_p")) for pair in pairs), 1e-9),
        ("error of bound_sharp", max(relative_error(*pair, ("bound_sharp",)) for pair in pairs), 1e-8),
        ("true error over fe_error", max((error / estimate for error, estimate in visible), default=0), 3),
        ("median of fe_error over true error", statistics.median(excesses or [0]), 30),
    ]


def direct_figures(pairs: Pairs) -> list[Figure]:
    errors = [relative_error(row, true, NORMS) for row, true in pairs if row["trusted"]]
    return [("error of the trusted direct rows", max(errors, default=math.inf), 0.01)]


def table_figures(folder: Path) -> list[Figure]:
    constants = zip(read(folder / "constants.csv"), read(REFERENCE / "constants.csv"), strict=True)
    terms = zip(read(folder / "point_series.csv"), read(REFERENCE / "point_series.csv"), strict=True)
    last = read(folder / "point_flow.csv")[-1]
    return [
        ("error of the constants", max(relative_error(row, true, tuple(row)[1:]) for row, true in constants), 1e-12),
        ("error of the terms of u at the point", max(relative_error(row, true, ("u",)) for row, true in terms), 1e-10),
        ("error of u at the point, eps = 0.3", relative_error(last, read(REFERENCE / "exact.csv")[0], ("u",)), 2e-4),
    ]


def report_figures(folder: Path, rows: int) -> list[Figure]:
    readme = (folder / "README.md").read_text(encoding="utf-8")
    pictures = [folder / name for name in re.findall(r"!\[.*\]\((.*)\)", readme)]
    return [
        ("rows missing", 210 - rows, 0),
        ("verdicts other than 239 of 243", "> **239 of the paper's 243" not in readme, 0),
        ("pictures missing", 8 - sum(path.is_file() and path.with_suffix(".svg").is_file() for path in pictures), 0),
        ("megabytes", sum(path.stat().st_size for path in folder.rglob("*") if path.is_file()) / 1e6, 10),
    ]


def main(folder: Path) -> int:
    pairs = paired_rows(folder, "errors.csv")
    figures = sweep_figures(pairs) + direct_figures(paired_rows(folder, "direct/errors.csv"))
    figures += table_figures(folder) + report_figures(folder, len(pairs))
    for name, value, limit in figures:
        print(f"{'ok  ' if value <= limit else 'FAIL'} {name}: {value:.3g} (at most {limit:g})")
    return int(not all(value <= limit for _, value, limit in figures))


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])) if len(sys.argv) == 2 else __doc__)
