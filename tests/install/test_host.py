"""libthingap inside another program. The checks are in host.c; here, that nothing is printed."""

import shutil
import subprocess
import unittest

from harness import MPIEXEC
from outside import BUILD, TRUE_FLUX, OutsideTest


class Host(OutsideTest):
    def check(self, scenario, ranks, env=None):
        self.write("broken.msh", "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\nnonsense\n")
        env = {"OMPI_MCA_btl": "^tcp", **(env or {})}  # without a network, Open MPI would print a complaint
        result = self.call(MPIEXEC, "-n", ranks, BUILD / "tests" / "install" / "install_host", scenario, TRUE_FLUX, env=env)
        self.assertEqual(result.stdout + result.stderr, "")

    def foreign_locale(self):
        """German, with its decimal comma, where the system has its definition."""
        define = ["localedef", "-i", "de_DE", "-f", "ISO-8859-1", self.folder / "de_DE"]
        if shutil.which("localedef") and not subprocess.run(define, capture_output=True, check=False).returncode:
            return {"LOCPATH": str(self.folder), "LC_ALL": "de_DE"}
        return {"LC_ALL": "C.UTF-8"}

    def test_a_host_that_has_started_petsc_and_gmsh(self):
        self.check("petsc-and-gmsh", 2, self.foreign_locale())

    def test_a_host_that_has_started_only_mpi(self):
        self.check("mpi", 2, self.foreign_locale())

    def test_a_host_that_has_started_nothing(self):
        result = self.call(BUILD / "tests" / "install" / "install_host", "plain", TRUE_FLUX, env=self.foreign_locale())
        self.assertEqual(result.stdout + result.stderr, "")

    def test_a_sub_communicator(self):
        self.check("sub-communicator", 3)

    def test_a_gap_from_a_callback(self):
        self.check("callback", 1)


if __name__ == "__main__":
    unittest.main()
