"""What `cmake --install` gives, after it has been moved to a path with a space."""

import math
import os
import re
import shlex
import unittest

from harness import SOURCE, read_json
from outside import BUILD, CMAKE, EXAMPLE, OutsideTest


class Installed(OutsideTest):
    def setUp(self):
        super().setUp()
        self.call(CMAKE, "--install", BUILD, "--prefix", self.folder / "first")
        self.prefix = (self.folder / "first").rename(self.folder / "my software")
        self.program = self.prefix / "bin" / "thingap"
        self.library = next(self.prefix.rglob("libthingap.so"))

    def test_the_library_exports_the_header_and_nothing_else(self):
        declared = re.findall(r"^TG_API .*?(\w+)\(", (self.prefix / "include" / "thingap.h").read_text(), re.MULTILINE)
        symbols = self.call(os.environ["NM"], "-D", "--defined-only", self.library).stdout
        self.assertIn("TgSolve", declared)
        self.assertCountEqual([line.split()[-1] for line in symbols.splitlines()], declared)
        self.assertIn("[libthingap.so.1]", self.call(os.environ["READELF"], "-d", self.library).stdout)

    def test_nothing_points_back_to_the_checkout(self):
        texts = [path.read_text() for pattern in ("*.pc", "*.cmake") for path in self.prefix.rglob(pattern)]
        texts += [self.call(os.environ["READELF"], "-d", path).stdout for path in (self.library, self.program)]
        for text in texts:
            self.assertNotIn(f"{SOURCE}/include", text)
            self.assertNotIn(str(BUILD), text)

    def test_the_example_by_pkg_config(self):
        # The pkg-config of freedesktop.org does not escape the spaces in its own folder's name.
        link = self.folder / "prefix"
        link.symlink_to(self.prefix)
        libraries = link / self.library.parent.relative_to(self.prefix)
        flags = self.call(os.environ["PKG_CONFIG"], "--cflags", "--libs", "thingap",
                          env={"PKG_CONFIG_PATH": str(libraries / "pkgconfig")}).stdout
        self.call(os.environ["CC"], *shlex.split(os.environ["CFLAGS"]), EXAMPLE / "flux_error.c", *shlex.split(flags),
                  f"-Wl,-rpath,{libraries}", "-o", "flux_error")
        self.check_example("./flux_error")

    def test_the_example_by_find_package(self):
        self.configure_and_build(self.prefix / "share/doc/thingap/examples/library", f"-DCMAKE_PREFIX_PATH={self.prefix}")
        self.check_example("build/flux_error")
        text = self.call("build/rough_channel", env={"ASAN_OPTIONS": "detect_leaks=0"}).stdout
        stokes, reynolds = map(float, re.findall(r"\d\.\d+", text))
        # The gap is a - b cos(2 pi x + phase), whose I3 has a closed form. The example uses finite elements.
        a, b = 0.8, math.hypot(0.2, 0.1)
        self.assertAlmostEqual(reynolds, (a * a - b * b) ** 2.5 / (6 * (2 * a * a + b * b)), delta=1e-7)
        self.call(self.program, "solve", "-top", "0.8-0.2*cos(2*pi*x)", "-bottom", "0.1*sin(2*pi*x)", "-dp", "1", "-eps", "0.2",
                  "-method", "ritz", "-no_fields", "-out", "ritz")
        self.assertAlmostEqual(stokes, read_json(self.folder / "ritz" / "summary.json")["Q"], delta=1e-7)

    def test_the_man_page_has_every_command_and_option(self):
        page = (self.prefix / "share/man/man1/thingap.1").read_text().replace("\\-", "-")
        sections = dict(re.findall(r"^\.SS (\w+)\n(.*?)(?=^\.S[SH])", page, re.MULTILINE | re.DOTALL))
        commands = re.findall(r'{"(\w+)", TG_FOR_', (SOURCE / "app/cli/main.c").read_text(encoding="utf-8"))
        self.assertCountEqual(sections, commands)
        for command, section in sections.items():
            options = re.findall(r"^  (-\w+)", self.call(self.program, command, "--help").stdout, re.MULTILINE)
            self.assertEqual(re.findall(r"^\\fB(-\w+)", section, re.MULTILINE), options)

    def test_the_main_job(self):
        self.check_main_job(self.program)


if __name__ == "__main__":
    unittest.main()
