"""What the tests that use thingap from outside its build folder have in common."""

import os
import re
import subprocess
from pathlib import Path

from harness import MPIEXEC, REFERENCE, SOURCE, CommandTest, read_csv

BUILD = Path(os.environ["THINGAP_BUILD"])
CMAKE = os.environ["CMAKE"]
EXAMPLE = SOURCE / "examples" / "library"
TRUE_FLUX = next(row["Q"] for row in read_csv(REFERENCE / "exact.csv") if (row["a"], row["eps"]) == (0.2, 0.099))


class OutsideTest(CommandTest):
    def call(self, *words, env=None):
        """Runs any program in the scratch folder, and checks that it succeeds."""
        result = subprocess.run(
            list(map(str, words)), cwd=self.folder, env={**os.environ, **(env or {})}, stdin=subprocess.DEVNULL,
            capture_output=True, text=True, errors="replace", check=False)
        self.assertEqual(result.returncode, 0, f"{words}\n{result.stdout}{result.stderr}")
        return result

    def configure_and_build(self, source, *options):
        self.call(CMAKE, "-S", source, "-B", "build", f"-DMPI_C_COMPILER={os.environ['MPI_C_COMPILER']}", *options)
        self.call(CMAKE, "--build", "build", "--parallel", len(os.sched_getaffinity(0)))

    def check_example(self, program):
        # Built outside, it lacks what hides Open MPI's leaks from the sanitizer.
        text = self.call(program, env={"ASAN_OPTIONS": "detect_leaks=0"}).stdout
        self.assert_close(float(re.search(r"Q = (\S+)", text)[1]), TRUE_FLUX, relative=1e-6)
        rows = [tuple(map(float, row)) for row in re.findall(r"order (\d+): error (\S+), bound (\S+)", text)]
        self.assertEqual([order for order, _, _ in rows], [0, 2])
        (_, first, first_bound), (_, second, second_bound) = rows
        self.assertTrue(0 < second < first < first_bound and second < second_bound, text)

    def check_main_job(self, program):
        """Reproduces the paper at one eps, on two ranks."""
        self.call(MPIEXEC, "-n", 2, program, "reproduce", "-eps", 0.04, "-digits", 4)
        true = read_csv(REFERENCE / "sweep.csv")[0]
        row = read_csv(self.folder / "results" / "a0.2" / "errors.csv")[0]
        self.assert_close(row["err_u"], true["err_u"], relative=1e-4)
        self.assertTrue((self.folder / "results" / "report.html").is_file())
