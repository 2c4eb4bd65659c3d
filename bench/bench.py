"""Times thingap and the FEniCSx baseline in turn, and prints the tables of docs/accuracy-and-speed.md.

Usage: bench.py PROGRAM [PART ...], where the parts are baseline, kernel, scaling and ranks. Run it on an idle
machine. Every time is the best of three, and the runs that are compared take turns.
"""

import csv
import json
import math
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
REFERENCE = HERE.parent / "tests" / "reference"
REPEATS = 3
ENVIRONMENT = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1",
               "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}


@dataclass(frozen=True)
class Case:
    """The baseline's cells, across and along, are about the fewest that reach 1e-8 at each degree."""

    a: float
    eps: float
    cells: dict[int, tuple[int, int]]

    @property
    def points(self) -> Path:
        return REFERENCE / f"points_a{self.a}_eps{self.eps}.csv"


CASES = (Case(0.2, 0.099, {4: (14, 140), 8: (1, 24)}),
         Case(0.01, 0.099, {4: (12, 500), 8: (2, 70)}),
         Case(0.2, 0.3, {4: (32, 320), 8: (4, 34)}))


@dataclass(frozen=True)
class Run:
    output: str
    wall_seconds: float
    peak_bytes: int


def run(*words: object) -> Run:
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start = time.perf_counter()
        process = subprocess.Popen([str(word) for word in words], stdout=output, stderr=errors,
                                   env={**os.environ, **ENVIRONMENT})
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = status
        output.seek(0)
        errors.seek(0)
        if status:
            sys.exit(f"bench: {' '.join(map(str, words))} failed:\n{errors.read()}")
        return Run(output.read(), seconds, 1024 * usage.ru_maxrss)


def table(title: str, header: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    names = list(header)
    print(f"\n{title}\n\n| {' | '.join(names)} |\n|{' --- |' * len(names)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def columns(path: Path) -> dict[str, list[float]]:
    with path.open(newline="") as stream:
        rows = list(csv.DictReader(stream))
    return {name: [float(row[name]) for row in rows] for name in ("u", "v", "omega", "p")}


class Bench:
    def __init__(self, program: Path, out: Path) -> None:
        self.program, self.out = program, out

    def thingap(self, *words: object, ranks: int = 0) -> Run:
        shutil.rmtree(self.out, ignore_errors=True)
        launcher = ("mpiexec", "-n", ranks) if ranks else ()
        return run(*launcher, self.program, *words, "-out", self.out)

    def solve(self, *words: object) -> dict[str, Any]:
        result = self.thingap("solve", "-no_fields", *words)
        summary: dict[str, Any] = json.loads((self.out / "summary.json").read_text())
        return {**summary, "wall": result.wall_seconds, "bytes": result.peak_bytes}

    def compare(self, case: Case) -> list[str]:
        ours: list[dict[str, Any]] = []
        theirs: dict[int, list[dict[str, Any]]] = {degree: [] for degree in case.cells}
        for _ in range(REPEATS):
            ours.append(self.solve("-a", case.a, "-eps", case.eps, "-digits", 8, "-probes", case.points))
            for degree, (across, along) in case.cells.items():
                result = run(sys.executable, HERE / "taylor_hood.py", case.a, case.eps, across, "--along", along,
                             "--degree", degree, "--points", case.points)
                theirs[degree].append(json.loads(result.output.splitlines()[-1]))
        found, true = columns(self.out / "probes.csv"), columns(case.points)
        error = max(math.dist(found[name], true[name]) / math.hypot(*true[name]) for name in true)
        seconds = min(each["seconds"] for each in ours)
        row = [f"{case.a}, {case.eps}", f"{seconds:.3f} ({error:.0e})", f"{min(each['wall'] for each in ours):.2f}"]
        for runs in theirs.values():
            best = min(each["seconds"] for each in runs)
            row += [f"{best:.2f} ({runs[0]['error']:.0e})", f"{best / seconds:.1f}"]
        return row

    def baseline(self) -> None:
        table("Seconds on one core to reach 1e-8, with the error at the reference points",
              ("a, eps", "thingap", "with start-up", "baseline, degree 4", "ratio", "baseline, degree 8", "ratio"),
              map(self.compare, CASES))

    def kernel(self) -> None:
        rates = [json.loads(line) for line in run(self.program.with_name("kernel_bench")).output.splitlines()]
        table("The element kernel", ("instructions", "ns per unknown", "GFLOP/s", "measured peak", "share"),
              ((rate["kernel"], f"{rate['ns_per_unknown']:.1f}", f"{rate['gflops']:.0f}", f"{rate['peak']:.0f}",
                f"{rate['gflops'] / rate['peak']:.0%}") for rate in rates))

    def scaling(self) -> None:
        def row(runs: tuple[dict[str, Any], ...]) -> tuple[object, ...]:
            best = min(runs, key=lambda each: float(each["seconds"]))
            unknowns = best["unknowns"]
            return (best["across"], unknowns, best["iterations"], f"{best['seconds']:.2f}",
                    f"{1e6 * best['seconds'] / unknowns:.2f}", f"{best['bytes'] / unknowns:.0f}")

        rounds = [[self.solve("-method", "direct", "-eps", 0.04, "-across", across) for across in (32, 56, 96)]
                  for _ in range(REPEATS)]
        table("Direct solves at a = 0.2, eps = 0.04, with their error estimates",
              ("N", "unknowns", "iterations", "seconds", "microseconds per unknown", "peak bytes per unknown"),
              map(row, zip(*rounds)))

    def ranks(self) -> None:
        def row(words: str) -> tuple[str, ...]:
            pairs = [[self.thingap(*words.split(), ranks=ranks).wall_seconds for ranks in (1, 2)] for _ in range(REPEATS)]
            one, two = (min(pair[i] for pair in pairs) for i in (0, 1))
            return f"`{words}`", f"{one:.1f}", f"{two:.1f}", f"{one / two:.2f}"

        table("Wall seconds under mpiexec", ("command", "1 rank", "2 ranks", "speed-up"),
              map(row, ("sweep -a 0.01", "solve -no_fields -method direct -eps 0.04 -across 96")))


def main() -> None:
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(Path(sys.argv[1]).resolve(), Path(scratch) / "out")
        parts: dict[str, Callable[[], None]] = {"baseline": bench.baseline, "kernel": bench.kernel,
                                                "scaling": bench.scaling, "ranks": bench.ranks}
        if not set(sys.argv[2:]) <= set(parts):
            sys.exit(__doc__)
        for name in sys.argv[2:] or parts:
            parts[name]()


if __name__ == "__main__":
    main()
