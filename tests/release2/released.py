"""Release 2's commands. As a script, it makes this folder's data from that release:

    python3 released.py BUILD_OF_RELEASE_2
"""

import json
import shutil
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
OIL = "-period 200um -height 5um -viscosity 0.05"

# Runs with a store, and one without.
RESUMED = {
    "two_walls": "sweep -top 1+0.2*cos(2*pi*x) -bottom 0.2*sin(2*pi*x) -dp 1 -eps 0.05,0.1 -orders 0,2 -digits 4",
    "polygon": "sweep -polygon 0,1.5\t0.6,1.5\t0.6,1\t1,1 -v0 1 -eps 0.1 -digits 3",
    "si": f"sweep -gap 1+0.5*cos(2*pi*x) {OIL} -v0 2 -v1 0 -orders 0,2 -digits 4",
    "grid": "sweep -top 1-d*sin(pi*x)^2 -vary d=0.2,0.5 -vary flux=0,0.3 -v0 1 -eps 0.1 -orders 0 -method ritz",
    "batch": "batch cases.csv -orders 0 -digits 3",
}
SOLVED = {"solve": f"solve -gap 1+0.5*cos(2*pi*x) {OIL} -v0 2 -v1 0 -orders 0 -across 8"}


def words(command: str) -> list[str]:
    return [word.replace("\t", " ") for word in command.split(" ")]


def make(build: Path) -> None:
    drawn = {}
    for name, command in (RESUMED | SOLVED).items():
        shutil.rmtree(HERE / name, ignore_errors=True)
        subprocess.run([build / "thingap", *words(command), "-out", name], cwd=HERE, check=True)
        large = [path for path in (HERE / name).iterdir() if path.suffix in (".png", ".svg", ".html", ".vtu")]
        drawn[name] = sorted(path.name for path in large if path.suffix != ".vtu")
        for path in large:
            path.unlink()
    (HERE / "drawn.json").write_text(json.dumps(drawn, indent=1) + "\n")


if __name__ == "__main__":
    make(Path(sys.argv[1]).resolve())
