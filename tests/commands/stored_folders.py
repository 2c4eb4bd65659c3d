"""Folders as thingap stores them, made from the reference values, for drawing without a solve."""
import csv
import json
import math
import shutil
from pathlib import Path
from typing import Any

REFERENCE = Path(__file__).resolve().parents[1] / "reference"
Row = dict[str, Any]


def write_rows(path: Path, rows: list[Row]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


def write_record(folder: Path, command: str, **options: Any) -> None:
    (folder / "run.json").write_text(json.dumps({"format_version": 1, "command": command, "options": options}))


def reference_rows(name: str, a: float) -> list[Row]:
    with (REFERENCE / name).open() as file:
        rows = [{key: float(value) for key, value in row.items()} for row in csv.DictReader(file)]
    return [row for row in rows if row.pop("a") == a]


def radius(a: float) -> float:
    return 1 / (math.pi * math.sqrt(1 - a))


def height(a: float, x: float) -> float:
    return (1 + a) / 2 + (1 - a) / 2 * math.sin(2 * math.pi * x)


def sweep_rows(a: float) -> list[Row]:
    return [row | {"within_theorem": int(row["eps"] <= radius(a) / 3), "fe_error": 1e-8}
            for row in reference_rows("sweep.csv", a)]


def write_sweep(folder: Path, a: float, rows: list[Row], **record: Any) -> None:
    write_rows(folder / "errors.csv", rows)
    write_rows(folder / "gap.csv", [{"x": i / 200, "h": height(a, i / 200)} for i in range(201)])
    integrals = {f"I{m}": sum(height(a, i / 999) ** -m for i in range(999)) / 999 for m in (1, 2, 3)}
    (folder / "geometry.json").write_text(json.dumps({"h_min": a, "h_max": 1, "r_k": [radius(a)] * 26} | integrals))
    formula = f"{(1 + a) / 2}+{(1 - a) / 2}*sin(2*pi*x)"
    (folder / "sweep.json").write_text(json.dumps({"gap": formula, "v0": -0.5, "v1": 1} | record))
    write_record(folder, "sweep")


def write_batch(folder: Path, sweeps: dict[str, list[Row]]) -> None:
    rows = [{"case": name} | row for name, sweep in sweeps.items() for row in sweep]
    write_rows(folder / "errors.csv", rows)
    write_rows(folder / "cases.csv", [
        {"case": row["case"], "gap": "1", "v0": 0, "v1": 1, "eps": row["eps"], "status": "done", "message": ""}
        for row in rows if row["order"] == 0])
    write_record(folder, "batch")


def write_family(folder: Path, parameter: str) -> None:
    sweeps = {a: sweep_rows(a) for a in (0.01, 0.2)}
    write_batch(folder, {f"a = {a}": rows for a, rows in sweeps.items()})
    write_rows(folder / "tightness.csv", [
        {"parameter": parameter, "value": a, "ratio": row["bound"] / row["err_u"],
         "ratio_sharp": row["bound_sharp"] / row["err_u"], "trusted": 1} | row
        for a, rows in sweeps.items() for row in rows])
    write_record(folder, "sweep", vary="a=0.01,0.2")


def write_contours(path: Path, a: float) -> None:
    """Made-up smooth fields, with no errors."""
    grid = [(i / 24, (1 - math.cos(math.pi * j / 6)) / 2) for i in range(25) for j in range(7)]
    write_rows(path, [{"x": x, "s": s, "h": height(a, x), "u": s, "v": 0, "omega": x - s, "p": x} for x, s in grid])


def write_reproduction(folder: Path) -> None:
    for a in (0.2, 0.01):
        write_sweep(folder / f"a{a}", a, sweep_rows(a))
        write_rows(folder / f"a{a}/direct/errors.csv", sweep_rows(a))
        write_contours(folder / f"a{a}/contours.csv", a)
    write_contours(folder / "a0.01/throat.csv", 0.01)
    shutil.copyfile(REFERENCE / "constants.csv", folder / "constants.csv")
    write_rows(folder / "point_series.csv", reference_rows("point_series.csv", 0.2))
    write_rows(folder / "point_flow.csv", reference_rows("exact.csv", 0.2))
    write_record(folder, "reproduce")
