"""Release 1's commands, and the names that they wrote. As a script, it makes this folder's data from that release:

    python3 released.py BUILD_OF_RELEASE_1
"""

import csv
import json
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
SMALL = "-eps 0.2 -orders 0 -across 4"
MEASURED = "-profile inputs/profile.csv -viscosity 0.1 -v0 -0.5 -v1 1 -motion belt"  # the last three were its defaults

# Runs whose folders are kept, and those of which only the names are.
KEPT = {
    "sweep": "sweep -a 0.5 -eps 0.05:0.2:3 -orders 0,2,4 -digits 4",
    "family": "sweep -gap 1.2-d*sin(pi*x)^2 -vary d=0.3,0.5 -eps 0.1 -orders 0 -across 8 -ksp_max_it 500",
    "batch": "batch inputs/cases.yaml",
    "doubtful": "batch inputs/doubtful.csv",
    "bump": "sweep -gap 0.6+0.3*sin(2*pi*x)+3e-9*exp(-(sin(pi*(x-0.37))/0.005)^2) -v0 1 -v1 0 -eps 1e-4 -orders 4",
}
OTHERS = {
    "solve": f"solve {MEASURED} {SMALL} -probes inputs/points.csv",
    "bound": f"bound {MEASURED} -orders 0 -tolerance 1e-3",
    "series": "series -max_order 2 -probes inputs/points.csv",
    "mesh": "mesh -across 4",
    "constants": "constants -max_order 2 -exact",
    "tighten": "tighten -orders 0 -modes 1 -starts 1 -steps 1 -max_eps 0.01",
}
COMMANDS = ("batch", "bound", "constants", "mesh", "plot", "reproduce", "series", "solve", "sweep", "tighten")


def keys(value: Any, prefix: str = "") -> set[str]:
    if isinstance(value, list):
        return {key for item in value for key in keys(item, prefix)}
    if isinstance(value, dict):
        return {key for name, item in value.items() for key in {prefix + name, *keys(item, f"{prefix}{name}.")}}
    return set()


def names_in(path: Path) -> list[str]:
    """A table's columns in order, a document's keys, or a field file's arrays."""
    if path.suffix == ".csv":
        return next(csv.reader(path.read_text().splitlines()))
    if path.suffix == ".json":
        return sorted(keys(json.loads(path.read_text())))
    return re.findall(r'Name="(\w+)"', path.read_text("latin-1")) if path.suffix == ".vtu" else []


def names_of_folder(folder: Path) -> dict[str, str]:
    files = sorted(path for path in folder.rglob("*") if path.is_file() and path.parent.name != "store")
    return {str(path.relative_to(folder)): " ".join(names_in(path)) for path in files}


def options_of(program: Path, command: str) -> list[str]:
    text = subprocess.check_output([program, command, "--help"], text=True)
    return re.findall(r"^  -(\w+)", text, re.MULTILINE)


def make(build: Path, scratch: Path) -> None:
    def run(words: str, out: Path | str) -> None:
        subprocess.run([build / "thingap", *words.split(), "-out", out], cwd=HERE, check=True)

    run("mesh -a 0.5 -eps 0.2 -across 8 -along 32", scratch / "mesh")
    shutil.copy(scratch / "mesh" / "mesh.msh", HERE / "inputs")
    names = {"options": {command: " ".join(options_of(build / "thingap", command)) for command in COMMANDS}}
    for name, words in KEPT.items():
        shutil.rmtree(HERE / name, ignore_errors=True)
        run(words, name)
        names[name] = names_of_folder(HERE / name)
        for drawn in ("*.png", "*.svg", "*.html"):
            for path in list((HERE / name).rglob(drawn)):
                path.unlink()
    for name, words in OTHERS.items():
        run(words, scratch / name)
        names[name] = names_of_folder(scratch / name)
    (HERE / "names.json").write_text(json.dumps(names, indent=1) + "\n")
    program = scratch / "program"
    subprocess.run(["mpicc", HERE / "program.c", "-o", program, f"-L{build}", f"-Wl,-rpath,{build}", "-lthingap", "-lm"], check=True)
    (HERE / "program.txt").write_bytes(subprocess.check_output([program, HERE / "inputs" / "mesh.msh"]))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as directory:
        make(Path(sys.argv[1]).resolve(), Path(directory))
