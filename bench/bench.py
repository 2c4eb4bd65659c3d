"""Times thingap beside FEniCSx, and prints the tables of docs/accuracy-and-speed.md.

Run it on an idle machine. The runs that are compared take turns, and a solve's time is the best of three.
"""

import argparse
import csv
import json
import math
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

HERE = Path(__file__).resolve().parent
REFERENCE = HERE.parent / "tests" / "reference"
REPEATS, SHORT_SECONDS = 3, 10
LARGE_SOLVE = ("-method", "direct", "-eps", 0.04, "-across", 96)
# OpenBLAS obeys the second, in the baseline too.
AVX2_ONLY = {"THINGAP_NO_AVX512": "1", "OPENBLAS_CORETYPE": "Haswell"}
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


CASES = (Case(0.2, 0.099, {8: (1, 24), 10: (1, 10)}),
         Case(0.01, 0.099, {8: (2, 70), 10: (1, 46)}),
         Case(0.2, 0.3, {8: (4, 34), 10: (2, 23)}))


POCKET = ("-polygon", "0,1 0.25,1 0.25,0.5 0.75,0.5 0.75,1 1,1", "-eps", 0.25, "-v0", 1, "-digits", 5)
# Degree, layers and ratio: about the cheapest meshes with Q to 1e-5, and the probes to this share of their size.
POCKET_MESHES = {"1e-5": (5, 5, 0.25, "--along", 32, "--across", 4), "1e-4": (4, 7, 0.33, "--along", 24, "--across", 3)}

SLIDER, SLIDER_RE = ("-top", "1-0.5*cos(2*pi*x)", "-eps", 0.2, "-v0", 1), 60
# For each degree, about the fewest cells across and along that give the fields to 1e-6.
SLIDER_CELLS = {6: (6, 28), 8: (4, 12), 10: (2, 10)}

SLIDING = ("solve", "-v0", 1, "-eps")
AWKWARD = (
    ("fifty waves", *SLIDING, 0.01, "-gap", "1-0.5*sin(50*pi*x)^2"),
    ("a rounded step", *SLIDING, 0.01, "-gap", "0.6+0.3*tanh(sin(2*pi*x)/0.01)"),
    ("a fine scratch", *SLIDING, 0.01, "-gap", "1+0.2*sin(2*pi*x)-0.003*exp(-(sin(pi*(x-0.37))/0.001)^2)"),
    ("a narrow slot", *SLIDING, 0.1, "-polygon", "0,0.3 0.5,0.3 0.5,1 0.5001,1 0.5001,0.3 1,0.3"),
    ("a narrow V", *SLIDING, 0.1, "-polygon", "0,0.3 0.5,0.3 0.50005,1 0.5001,0.3 1,0.3"),
    ("eight pockets, at 12 depths", "sweep", "-gap", "1+d*step(0.6-x)*step(0.05-mod(x,0.075))", "-vary", "d=0.25:5:12",
     "-period", "2mm", "-height", "2um", "-viscosity", 0.05, "-v0", 10))
BUMP = """import thingap, timeit
print(timeit.timeit(lambda: thingap.Channel(top=lambda x: 1+.5*max(0, 1-((x-.5)/.1)**2)**2, v0=1).reynolds, number=1))"""


@dataclass(frozen=True)
class Run:
    output: str
    status: int
    wall_seconds: float
    longest_silence: float
    peak_bytes: int


def run(*words: object, env: dict[str, str] | None = None, may_refuse: bool = False) -> Run:
    with tempfile.TemporaryFile("w+") as output:
        errors, heard = "", [time.perf_counter()]
        process = subprocess.Popen([str(word) for word in words], stdout=output, stderr=subprocess.PIPE, text=True,
                                   env={**os.environ, **ENVIRONMENT, **(env or {})})
        for line in process.stderr or ():
            errors += line
            heard.append(time.perf_counter())
        _, status, usage = os.wait4(process.pid, 0)
        heard.append(time.perf_counter())
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode not in ((0, 1, 2) if may_refuse else (0,)):
            sys.exit(f"bench: {' '.join(map(str, words))} failed:\n{errors}")
        output.seek(0)
        return Run(output.read(), process.returncode, heard[-1] - heard[0], float(max(np.diff(heard))), 1024 * usage.ru_maxrss)


def table(title: str, header: Iterable[str], rows: Iterable[Iterable[object]]) -> None:
    names = list(header)
    print(f"\n{title}\n\n| {' | '.join(names)} |\n|{' --- |' * len(names)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def columns(path: Path) -> dict[str, list[float]]:
    with path.open(newline="") as stream:
        rows = list(csv.DictReader(stream))
    return {name: [float(row[name]) for row in rows] for name in ("u", "v", "omega", "p")}


def field_error(found: dict[str, list[float]], true: dict[str, list[float]]) -> float:
    return max(math.dist(found[name], true[name]) / math.hypot(*true[name]) for name in true)


def pocket_errors(true: dict[str, Any], flux: float, probes: Iterable[Iterable[float]]) -> str:
    """Of Q, and the worst of the probes: velocity over the largest u, and pressure over the largest p."""
    sizes = [max(abs(probe[name]) for probe in true["probes"]) for name in "uup"]
    worst = max(abs(value - probe[name]) / size for probe, found in zip(true["probes"], probes)
                for name, value, size in zip("uvp", found, sizes))
    return f"{abs(flux / true['Q'] - 1):.0e}, {worst:.0e}"


def fastest(runs: Iterable[dict[str, Any]]) -> dict[str, Any]:
    return min(runs, key=lambda each: float(each["seconds"]))


def save_fracture(path: Path, pixels: int) -> Path:
    """A self-affine gap like a rock's, with a mean of 3.8, 3% in contact, and the same roughness at any size."""
    k = np.hypot(*np.meshgrid(np.fft.fftfreq(pixels, 1.0), np.fft.fftfreq(pixels, 1.0)))
    noise = np.fft.fft2(np.random.default_rng(1).normal(size=k.shape))
    gap = np.fft.ifft2(np.where(k > 0, np.maximum(k, 1 / 40) ** -1.8, 0) * noise).real
    np.save(path, np.maximum(3.8 + 2 * gap / gap.std(), 0))
    return path


def save_polygon(path: Path, noise: float) -> Path:
    x = np.linspace(0, 1, 10001)
    heights = 1 + 0.3 * np.sin(2 * np.pi * x) + noise * np.random.default_rng(1).normal(size=x.size)
    path.write_text('-polygon "' + " ".join(f"{a:.4f},{b:.5f}" for a, b in zip(x, heights)) + '"\n')
    return path


def save_cases(path: Path, count: int, gaps: int) -> Path:
    """Sine gaps under a sliding wall, each at several eps. The cases of one gap share its series."""
    rows = np.random.default_rng(1).uniform((0.6, 0.1, 0.01), (0.9, 0.4, 0.1), size=(count, 3))
    rows[:, :2] = rows[np.arange(count) % gaps, :2]
    path.write_text("name,gap,eps,v0\n" + "".join(
        f"c{i},{mean:.5f}+{height:.5f}*cos(2*pi*x),{eps:.4f},1\n" for i, (mean, height, eps) in enumerate(rows)))
    return path


class Bench:
    def __init__(self, options: argparse.Namespace, scratch: Path) -> None:
        self.options, self.scratch, self.out = options, scratch, scratch / "out"
        self.program: Path = options.program.resolve()

    def thingap(self, *words: object, ranks: int = 0, **how: Any) -> Run:
        shutil.rmtree(self.out, ignore_errors=True)
        launcher = ("mpiexec", "-n", ranks) if ranks else ()
        return run(*launcher, self.program, *words, "-out", self.out, **how)

    def solve(self, *words: object, **how: Any) -> dict[str, Any]:
        result = self.thingap("solve", "-no_fields", *words, **how)
        summary: dict[str, Any] = json.loads((self.out / "summary.json").read_text())
        return {**summary, "wall": result.wall_seconds, "bytes": result.peak_bytes}

    def peers(self, script: str, *words: object, env: dict[str, str] | None = None) -> list[dict[str, Any]]:
        """One run by each FEniCSx. An environment's own compiler must come first in the path."""
        outputs = [run(python, "-B", HERE / script, *words,
                       env={"PATH": f"{Path(python).parent}{os.pathsep}{os.environ['PATH']}", **(env or {})}).output
                   for python in self.options.python or [sys.executable]]
        return [json.loads(output.splitlines()[-1]) for output in outputs]

    def eight_digits(self, case: Case, env: dict[str, str], *words: object) -> dict[str, Any]:
        result = self.solve("-a", case.a, "-eps", case.eps, "-digits", 8, "-probes", case.points, *words, env=env)
        return {**result, "error": field_error(columns(self.out / "probes.csv"), columns(case.points))}

    def compare(self, case: Case, env: dict[str, str]) -> Iterator[list[str]]:
        ritz, elements, theirs = [], [], []
        for _ in range(REPEATS):
            ritz.append(self.eight_digits(case, env, "-method", "ritz"))
            elements.append(self.eight_digits(case, env, "-method", "elements"))
            for degree, (across, along) in case.cells.items():
                theirs += [{**each, "degree": degree} for each in self.peers(
                    "taylor_hood.py", case.a, case.eps, across, "--along", along, "--degree", degree,
                    "--points", case.points, env=env)]
        for degree in case.cells:
            peer = fastest(each for each in theirs if each["degree"] == degree)
            row = [f"{case.a}, {case.eps}", f"{peer['version']}, {degree}", f"{peer['seconds']:.3f} ({peer['error']:.0e})"]
            for ours in map(fastest, (ritz, elements)):
                row += [f"{ours['seconds']:.3f} ({ours['error']:.0e})", f"{peer['seconds'] / ours['seconds']:.1f}"]
            yield row

    def baseline(self) -> None:
        processor = Path("/proc/cpuinfo")
        has_avx512 = processor.exists() and "avx512dq" in processor.read_text()
        usual: dict[str, str] = {}
        for name, env in [("AVX-512", usual), ("AVX2", AVX2_ONLY)] if has_avx512 else [("no AVX-512", usual)]:
            table(f"Seconds on one core to reach 1e-8, with the error at the reference points ({name})",
                  ("a, eps", "FEniCSx, degree", "baseline", "Ritz", "ratio", "elements", "ratio"),
                  (row for case in CASES for row in self.compare(case, env)))

    def pocket(self) -> None:
        (true,) = (each for each in json.loads((REFERENCE / "corners.json").read_text()) if each["name"] == "pocket")
        probes = self.scratch / "points.csv"
        probes.write_text("x,s\n" + "".join(f"{each['x']},{each['s']}\n" for each in true["probes"]))
        points = [[each["x"], each["s"] * (0.5 if 0.25 < each["x"] < 0.75 else 1)] for each in true["probes"]]

        def row(aim: str) -> tuple[object, ...]:
            rounds = [(self.peers("pocket.py", *POCKET_MESHES[aim], "--points", points), self.solve(*POCKET, "-probes", probes))
                      for _ in range(REPEATS)]
            peer, ours = fastest(each for theirs, _ in rounds for each in theirs), fastest(each for _, each in rounds)
            found = columns(self.out / "probes.csv")
            our_errors = pocket_errors(true, ours["Q"], zip(found["u"], found["v"], found["p"]))
            return (aim, peer["version"], peer["unknowns"],
                    f"{peer['seconds']:.3f} ({pocket_errors(true, peer['Q'], peer['probes'])})", ours["unknowns"],
                    f"{ours['seconds']:.3f} ({our_errors})", f"{peer['seconds'] / ours['seconds']:.1f}")

        table("Seconds on one core for the pocket, by thingap at -digits 5, with the errors of Q and of the probes",
              ("baseline's probes", "FEniCSx", "unknowns", "baseline", "unknowns", "thingap", "ratio"), map(row, POCKET_MESHES))

    def inertia(self) -> None:
        """The reference has no fields, so both are compared with a solve to eight digits."""
        points = CASES[0].points
        words = (*SLIDER, "-re", SLIDER_RE, "-probes", points)
        self.solve(*words, "-digits", 8)
        true = columns(self.out / "probes.csv")

        def row(degree: int) -> tuple[object, ...]:
            rounds = [(self.peers("newton.py", SLIDER_RE, degree, *SLIDER_CELLS[degree], points), self.solve(*words))
                      for _ in range(REPEATS)]
            peer, ours = fastest(each for theirs, _ in rounds for each in theirs), fastest(each for _, each in rounds)
            return (f"{peer['version']}, {degree}", f"{peer['seconds']:.2f} ({field_error(peer['fields'], true):.0e})",
                    f"{ours['seconds']:.2f} ({field_error(columns(self.out / 'probes.csv'), true):.0e})",
                    f"{peer['seconds'] / ours['seconds']:.1f}")

        table(f"Seconds on one core for wavy_slider at re = {SLIDER_RE}, to six digits, with the error of the fields",
              ("FEniCSx, degree", "baseline", "thingap", "ratio"), map(row, SLIDER_CELLS))

    def commands(self) -> None:
        table("Wall seconds of one whole run", ("command", "cores", "seconds"),
              ((f"`{words}`", max(ranks, 1), f"{self.thingap(*words.split(), ranks=ranks).wall_seconds:.2f}")
               for words, ranks in (("sweep -a 0.01 -method ritz", 0), ("reproduce", 2))))

    def large(self) -> None:
        rounds = [(self.solve(*LARGE_SOLVE), self.solve(*LARGE_SOLVE, ranks=2)) for _ in range(REPEATS)]
        one, two = map(fastest, zip(*rounds))
        table(f"One direct solve of {one['unknowns']} unknowns, with its error estimate",
              ("peak MB", "seconds", "on two ranks", "speed-up"),
              [(one["bytes"] >> 20, f"{one['seconds']:.1f}", f"{two['seconds']:.1f}", f"{one['seconds'] / two['seconds']:.2f}")])

    def surfaces(self) -> None:
        true = next(each for each in json.loads((REFERENCE / "surfaces.json").read_text()) if each["name"] == "egg_crate")
        rounds = [(self.peers("taylor_hood_3d.py", 6, 2, 3), self.solve("-gap", true["top"], "-eps", true["eps"], "-digits", 5))
                  for _ in range(REPEATS)]
        peer, ours = fastest(each for theirs, _ in rounds for each in theirs), fastest(each for _, each in rounds)
        table("Seconds on one core for the egg crate: the baseline's K_xx, with its error; and thingap's whole tensor, with its width",
              ("baseline", "thingap", "ratio"),
              [(f"{peer['seconds']:.2f} ({abs(peer['K_xx'] / 12 / true['K_xx_lo'] - 1):.0e})",
                f"{ours['seconds']:.3f} ({ours['fe_error']:.0e})", f"{peer['seconds'] / ours['seconds']:.1f}")])

    def fractures(self) -> None:
        small, large = (save_fracture(self.scratch / f"{pixels}.npy", pixels) for pixels in (137, 433))
        cases = [("synthetic, 137 by 137", small, 0), ("ten times the pixels", large, 0), ("those, on two ranks", large, 2)]
        if self.options.fracture:
            cases.append((self.options.fracture.name, self.options.fracture, 0))
        sweep = min(self.thingap("sweep", "-a", 0.01).wall_seconds for _ in range(REPEATS))

        def row(name: str, path: Path, ranks: int) -> tuple[object, ...]:
            best = fastest(self.solve("-surface", path, "-pixel", 10, ranks=ranks) for _ in range(REPEATS))
            return (name, f"{best['fe_error']:.1e}", f"{best['wall']:.1f}", f"{best['wall'] / sweep:.1f}", best["bytes"] >> 20)

        table(f"Mirrored fractures to 1%, beside `sweep -a 0.01`, which takes {sweep:.1f} s",
              ("map", "width", "wall seconds", "in sweeps", "peak MB of a rank"), (row(*case) for case in cases))

    def waits(self) -> None:
        """Like the sweep that is their unit, short runs get the best of three."""

        def best(*words: object, **how: Any) -> Run:
            first = self.thingap(*words, **how)
            others = [self.thingap(*words, **how) for _ in range(REPEATS - 1) if first.wall_seconds < SHORT_SECONDS]
            return min([first, *others], key=lambda each: each.wall_seconds)

        sweep = min(self.thingap("sweep", "-a", 0.01).wall_seconds for _ in range(REPEATS))

        def runs() -> Iterator[tuple[object, Run]]:
            for name, *words in AWKWARD:
                yield name, best(*words)
            for noise in 0.0002, 0.002:
                wall = save_polygon(self.scratch / "wall.opts", noise)
                yield f"10,000 vertices, with noise of {noise}", best(*SLIDING, 0.01, "-options_file", wall)
            for count, gaps in (10000, 100), (1000, 1000):
                cases = save_cases(self.scratch / "cases.csv", count, gaps)
                yield f"{count} Ritz cases, of {gaps} gaps", best("batch", cases, "-method", "ritz")
            bump = run(sys.executable, "-B", "-c", BUMP, env={"PYTHONPATH": str(self.program.with_name("python"))})
            yield "Reynolds on a Python function", replace(bump, wall_seconds=float(bump.output))
            for eps in 10, 1e3, 1e9:
                yield f"Ritz at eps = {eps:g}", best("solve", "-eps", eps, "-method", "ritz", may_refuse=True)

        table(f"Awkward work, with its pictures, beside `sweep -a 0.01`, which takes {sweep:.1f} s",
              ("work", "exit status", "wall seconds", "in sweeps", "longest silence", "peak MB"),
              ((name, each.status, f"{each.wall_seconds:.1f}", f"{each.wall_seconds / sweep:.2f}",
                f"{each.longest_silence:.1f}", each.peak_bytes >> 20) for name, each in runs()))

    def kernel(self) -> None:
        rates = [json.loads(line) for line in run(self.program.with_name("kernel_bench")).output.splitlines()]
        table("The element kernel", ("instructions", "ns per unknown", "GFLOP/s", "measured peak", "share"),
              ((rate["kernel"], f"{rate['ns_per_unknown']:.1f}", f"{rate['gflops']:.0f}", f"{rate['peak']:.0f}",
                f"{rate['gflops'] / rate['peak']:.0%}") for rate in rates))

    def scaling(self) -> None:
        def row(runs: tuple[dict[str, Any], ...]) -> tuple[object, ...]:
            best = fastest(runs)
            unknowns = best["unknowns"]
            return (best["across"], unknowns, best["iterations"], f"{best['seconds']:.2f}",
                    f"{1e6 * best['seconds'] / unknowns:.2f}", f"{best['bytes'] / unknowns:.0f}")

        rounds = [[self.solve("-method", "direct", "-eps", 0.04, "-across", across) for across in (16, 32, 56)]
                  for _ in range(REPEATS)]
        table("Direct solves at a = 0.2, eps = 0.04, with their error estimates",
              ("N", "unknowns", "iterations", "seconds", "microseconds per unknown", "peak bytes per unknown"),
              map(row, zip(*rounds)))


PARTS = ("baseline", "pocket", "inertia", "surfaces", "fractures", "commands", "waits", "large", "kernel", "scaling")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)}; by default all")
    parser.add_argument("--python", action="append", metavar="PATH",
                        help="an interpreter with FEniCSx and SciPy, by default this one; of several, the fastest counts")
    parser.add_argument("--fracture", type=Path, metavar="PATH", help="a measured map of the gap, with pixels 10 of its units wide")
    options = parser.parse_intermixed_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(sorted(unknown))}; choose from {', '.join(PARTS)}")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(options, Path(scratch))
        for name in options.parts or PARTS:
            getattr(bench, name)()


if __name__ == "__main__":
    main()
