"""The Debian package. Exits with 77, a skip, where the tools are missing or the libraries are not Debian's."""

import os
import re
import shutil
import subprocess
import sys
import unittest

from harness import PROGRAM
from outside import BUILD, OutsideTest


def can_package():
    if not all(map(shutil.which, ("dpkg-shlibdeps", "file"))) or not (BUILD / "CPackConfig.cmake").exists():
        return False
    libraries = subprocess.run(["ldd", PROGRAM], capture_output=True, text=True, check=True).stdout
    return all(re.match("(/usr)?/lib", path) for path in re.findall(r"=> (\S+)", libraries))


class Package(OutsideTest):
    def test_its_dependencies_and_its_files(self):
        self.call(os.environ["CPACK"], "--config", BUILD / "CPackConfig.cmake", "-B", self.folder)
        [package] = self.folder.glob("thingap_*.deb")
        depends = self.call("dpkg-deb", "--field", package, "Depends").stdout
        for name in "gnuplot-nox", "openmpi-bin", "libopenmpi-dev", "libpetsc-real", "libgmsh", "libflint", "libfftw3":
            self.assertIn(name, depends)
        self.call("dpkg-deb", "--extract", package, "root")
        for name in "thingap.h", "libthingap.so.1", "thingap.pc", "thingapConfig.cmake", "thingap.1", "README.md":
            self.assertEqual(len(list((self.folder / "root" / "usr").rglob(name))), 1, name)
        self.assertEqual(self.call("root/usr/bin/thingap", "--version").stdout, self.thingap("--version").stdout)


if __name__ == "__main__":
    if not can_package():
        print("skipped: a package needs dpkg-dev, file, and Debian's own libraries")
        sys.exit(77)
    unittest.main()
