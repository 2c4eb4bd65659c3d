"""The package as users install it, from a wheel and from a git URL, run after the checkout has gone."""

import shutil
import subprocess
import sys
import unittest

from harness import LONG, SOURCE, CommandTest

USE = """
import sys, thingap
assert thingap.__file__.startswith(sys.prefix), thingap.__file__
channel = thingap.Channel(top="0.7-0.3*cos(2*pi*x)", dp=1)
print(channel.solve(0.2, method="ritz").Q, channel.solve(0.2, method="direct", digits=4).Q)
"""
# The system's packages serve, so no index is needed.
OFFLINE = ("--no-build-isolation", "--no-index", "--no-deps", "--no-cache-dir")


class Install(CommandTest):
    def call(self, *words):
        result = subprocess.run(["env", "-u", "PYTHONPATH", *map(str, words)], cwd=self.folder, capture_output=True,
                                text=True, check=False)
        self.assertEqual(result.returncode, 0, f"{words}\n{result.stdout}{result.stderr}")
        return result.stdout

    def setUp(self):
        super().setUp()
        if not (SOURCE / ".git").exists():
            self.skipTest("this is not a git checkout")
        self.checkout = self.folder / "checkout"
        self.call("git", "-c", "safe.directory=*", "clone", "--quiet", SOURCE, self.checkout)
        self.call(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", "venv")
        self.python = self.folder / "venv" / "bin" / "python"

    def check_it_runs(self):
        ritz, elements = map(float, self.call(self.python, "-c", USE).split())
        self.assert_close(elements, ritz, relative=1e-4)

    def test_from_a_wheel(self):
        self.call(self.python, "-m", "pip", "wheel", *OFFLINE, "--wheel-dir", "dist", self.checkout)
        shutil.rmtree(self.checkout)
        self.call(self.python, "-m", "pip", "install", *OFFLINE, *(self.folder / "dist").glob("thingap-*.whl"))
        self.check_it_runs()

    @unittest.skipUnless(LONG, "it compiles everything once more")
    def test_from_a_git_url(self):
        self.call(self.python, "-m", "pip", "install", *OFFLINE, f"git+{self.checkout.as_uri()}")
        shutil.rmtree(self.checkout)
        self.check_it_runs()


if __name__ == "__main__":
    unittest.main()
