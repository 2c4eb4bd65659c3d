"""The script `run`, on a pretended machine: its PATH holds the basic tools, and mocks that log their arguments."""

import os
import shutil
import subprocess
import unittest

from harness import SOURCE, CommandTest

BASIC_TOOLS = "bash cat cut dirname env find grep mkdir nproc paste readlink realpath rm sed sort tail tr uniq".split()

# Configures like the real one. It misses the libraries named in ./absent, until apt-get has run.
CMAKE = r"""
[[ $1 == -S ]] || exit 0
printf '%s\n' "CMAKE_HOME_DIRECTORY:INTERNAL=$2" "CMAKE_CACHEFILE_DIR:INTERNAL=$4" "MPIEXEC_EXECUTABLE:FILEPATH=mpiexec" \
  "THINGAP_ENV_PETSC_DIR:INTERNAL=$PETSC_DIR" >"$4/CMakeCache.txt"
! cat absent >"$4/missing.txt" 2>/dev/null
"""


class Run(CommandTest):
    def setUp(self):
        super().setUp()
        self.checkout = self.folder.resolve() / "my checkout"
        self.checkout.mkdir()
        shutil.copy(SOURCE / "run", self.checkout)
        (self.folder / "bin").mkdir()
        for tool in BASIC_TOOLS:
            (self.folder / "bin" / tool).symlink_to(shutil.which(tool))
        for tool in "cc", "ninja", "pkg-config", "gnuplot", "mpiexec", "ctest":
            self.mock(tool)
        self.mock("cmake", CMAKE)
        self.mock("apt-get", "[[ $1 != install ]] || rm -f absent")
        self.mock("id", "echo 1000")

    def mock(self, name, body=""):
        self.write(f"bin/{name}", f'#!{shutil.which("bash")}\necho "{name} $*" >>log\n{body}\n').chmod(0o755)

    def run_script(self, *words, status=0, launcher=(), **env):
        """Returns what it said, and what it called."""
        log = self.write("log", "")
        result = subprocess.run([*launcher, self.checkout / "run", *words], cwd=self.folder, text=True, check=False,
                                capture_output=True, env={"PATH": str(self.folder / "bin"), **env})
        self.assertEqual(result.returncode, status, result.stderr)
        return result.stderr, log.read_text()

    def test_it_installs_nothing_when_the_libraries_are_there(self):
        self.mock("sudo")
        _, calls = self.run_script("test")
        self.assertIn("ctest", calls)
        self.assertNotRegex(calls, "sudo|apt-get")

    def test_it_announces_and_installs_only_what_is_missing(self):
        self.mock("sudo", '[[ $1 == true ]] || "$@"')
        self.write("absent", "gmsh yaml")
        said, calls = self.run_script("build")
        self.assertIn("will install with sudo apt-get: libgmsh-dev libyaml-dev\n", said)
        self.assertRegex(calls, "sudo .*apt-get install .*recommends libgmsh-dev libyaml-dev\n")

    def test_root_needs_no_sudo_and_gets_a_notice(self):
        self.mock("sudo")
        self.mock("id", "echo 0")
        self.write("absent", "gmsh")
        said, calls = self.run_script("reproduce", THINGAP_RANKS="2")
        self.assertIn("apt-get install", calls)
        self.assertNotIn("sudo", calls)
        self.assertIn("this is root", said)

    def test_without_sudo_it_offers_conda(self):
        self.write("absent", "petsc")
        for _ in "no sudo", "a sudo that refuses":
            said, calls = self.run_script("build", status=1)
            self.assertIn("conda env create", said)
            self.assertNotIn("apt-get", calls)
            self.mock("sudo", "exit 1")

    def test_on_another_system_it_lists_the_needs(self):
        self.mock("id", "echo 0")
        for tool in "apt-get", "cmake":
            (self.folder / "bin" / tool).unlink()
        said, _ = self.run_script("build", status=1)
        self.assertRegex(said, "(?s)PETSc 3.18.*Gmsh.*FLINT.*missing: cmake")

    def test_it_never_adds_system_packages_to_a_conda_environment(self):
        self.mock("id", "echo 0")
        self.write("absent", "nlopt")
        prefix = self.write("conda/include/petsc.h", "").parents[1]
        said, calls = self.run_script("build", status=1, CONDA_PREFIX=str(prefix))
        self.assertIn("conda env update", said)
        self.assertNotIn("apt-get", calls)

    def test_it_notices_another_environment_or_path(self):
        self.run_script("build")
        self.assertNotIn("afresh", self.run_script("build")[0])
        self.assertIn("another PETSC_DIR", self.run_script("build", PETSC_DIR="/opt/my petsc")[0])
        self.assertNotIn("afresh", self.run_script("build", PETSC_DIR="/opt/my petsc")[0])
        self.checkout = self.checkout.rename(self.checkout.with_name("moved"))
        self.assertIn("another path", self.run_script("build", PETSC_DIR="/opt/my petsc")[0])

    def test_reproduce_writes_into_the_checkout_unless_told_otherwise(self):
        start = f"mpiexec -n 3 {self.checkout}/build/thingap reproduce"
        results = os.path.relpath(self.checkout / "results", self.folder)
        self.assertIn(f"{start} -out {results} -digits 4\n", self.run_script("reproduce", "-digits", "4", THINGAP_RANKS="3")[1])
        self.assertIn(f"{start} --out=here\n", self.run_script("reproduce", "--out=here", THINGAP_RANKS="3")[1])

    @unittest.skipUnless(shutil.which("taskset"), "taskset is not installed")
    def test_reproduce_keeps_to_its_affinity(self):
        self.write("my checkout/build/thingap", "#!/bin/sh\n").chmod(0o755)
        said, _ = self.run_script("reproduce", launcher=[shutil.which("taskset"), "-c", str(min(os.sched_getaffinity(0)))])
        self.assertIn("on one rank", said)

    def test_python_gets_the_package_and_numpy(self):
        self.mock("sudo", '[[ $1 == true ]] || "$@"')
        self.mock("python3", '[[ $1 == -c ]] || echo "path $PYTHONPATH" >>log')
        _, calls = self.run_script("python", "my script.py")
        self.assertIn(f"python3 my script.py\npath {self.checkout}/build/python\n", calls)
        self.assertNotIn("apt-get", calls)
        self.mock("bare", "exit 1")
        self.assertIn("with NumPy", self.run_script("python", status=1, THINGAP_PYTHON="bare")[0])

    def test_bad_input(self):
        self.assertIn("Usage", self.run_script("biuld", status=2)[0])
        self.assertIn("THINGAP_RANKS", self.run_script("reproduce", status=2, THINGAP_RANKS="two")[0])


if __name__ == "__main__":
    unittest.main()
