"""CMake on a machine that is half set up."""

import os
import subprocess
import unittest

from harness import SOURCE
from outside import CMAKE, OutsideTest

HEADLESS_MPICC = """#!/bin/sh
case $1 in
  -showme:compile) echo -I/absent/include ;;
  -showme:incdirs) echo /absent/include ;;
  -showme:link) echo -lmpi ;;
  -showme*) ;;
  *) echo "fatal error: mpi.h: No such file or directory" >&2; exit 1 ;;
esac
"""


class Configure(OutsideTest):
    def test_an_mpicc_without_headers_still_gives_the_list_of_what_is_missing(self):
        self.write("bin/mpicc", HEADLESS_MPICC).chmod(0o755)
        result = subprocess.run([CMAKE, "-S", SOURCE, "-B", "build", "-DTHINGAP_TESTS=OFF"], cwd=self.folder, text=True,
                                env={**os.environ, "PATH": f"{self.folder / 'bin'}:{os.environ['PATH']}"},
                                capture_output=True, check=False)
        self.assertNotIn("/absent/include", result.stderr)
        self.assertIn((self.folder / "build" / "missing.txt").read_text(), ("", "mpi"))


if __name__ == "__main__":
    unittest.main()
