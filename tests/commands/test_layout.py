"""The build keeps the modules apart."""

import collections
import graphlib
import json
import os
import re
import shlex
import subprocess
import unittest
from pathlib import Path

from harness import SOURCE

BUILD = Path(os.environ.get("THINGAP_BUILD", SOURCE / "build"))
FOLDERS = ("base", "text", "geometry", "expansion", "ritz", "meshes", "fem", "surface", "validate", "study", "app")


def includes():
    """Each source file's own includes."""
    return {
        str(path.relative_to(SOURCE)): re.findall(r'^#include "(.+)"', path.read_text(encoding="utf-8"), re.MULTILINE)
        for folder in FOLDERS
        for path in (SOURCE / folder).rglob("*.[ch]")
    }


def can_include(source, header):
    """Whether the build's own command for that source finds the header."""
    entries = json.loads((BUILD / "compile_commands.json").read_text(encoding="utf-8"))
    entry = next(entry for entry in entries if entry["file"].endswith("/" + source))
    words = shlex.split(entry["command"])
    command = [*words[: words.index("-o")], "-E", "-o", os.devnull, "-x", "c", "-"]
    result = subprocess.run(
        command, input=f'#include "{header}"\n', cwd=entry["directory"], capture_output=True, text=True, check=False
    )
    return result.returncode == 0


class Layout(unittest.TestCase):
    def test_the_build_refuses_a_wrong_include(self):
        self.assertTrue(can_include("validate/solve/solution.c", "fem/stokes.h"))
        self.assertTrue(can_include("app/cli/run.c", "study/study.h"))
        for source, header in [
            ("validate/solve/solution.c", "study/study.h"),
            ("study/study.c", "app/cli/run.h"),
            ("validate/tighten/worst_case.c", "app/reports/reports.h"),
            ("app/cli/run.c", "validate/solve/solution.h"),
            ("app/cli/run.c", "study/private.h"),
            ("app/cli/run.c", "base/legendre.h"),
            ("app/cli/run.c", "base/parallel/parallel.h"),
            ("app/batch/store.c", "geometry/channel.h"),
            ("app/cli/schedule.c", "fem/stokes.h"),
            ("app/plots/figure.c", "geometry/channel.h"),
            ("fem/stokes.c", "expansion/series.h"),
            ("fem/stokes.c", "ritz/ritz.h"),
            ("ritz/ritz.c", "fem/stokes.h"),
            ("surface/surface.c", "ritz/ritz.h"),
            ("surface/surface.c", "fem/stokes.h"),
            ("fem/stokes.c", "meshes/columns/columns.h"),
            ("fem/element/operator.c", "fem/solvers/krylov.h"),
            ("fem/physics/wall_conditions.c", "fem/element/element.h"),
            ("meshes/columns/columns.c", "meshes/graded/graded.h"),
        ]:
            self.assertTrue((SOURCE / header).exists(), header)
            self.assertFalse(can_include(source, header), f"{source} sees {header}")

    def test_no_folder_holds_over_40_files(self):
        counts = collections.Counter(path.parent for folder in FOLDERS for path in (SOURCE / folder).rglob("*.*"))
        self.assertLessEqual(max(counts.values()), 40)

    def test_no_include_climbs_out_of_its_folder(self):
        self.assertEqual([source for source, headers in includes().items() if any(".." in name for name in headers)], [])

    def test_headers_form_no_circle(self):
        graph = includes()
        self.assertGreaterEqual(len(list(graphlib.TopologicalSorter(graph).static_order())), len(graph))

    def test_cloned_functions_differ_in_name(self):
        """Or Clang 14 cannot link them."""
        text = "".join((SOURCE / source).read_text(encoding="utf-8") for source in includes())
        names = re.findall(r"^TG_VECTOR_CLONES\s[^(]*?(\w+)\(", text, re.MULTILINE)
        self.assertTrue(names)
        self.assertEqual(sorted(names), sorted(set(names)))


if __name__ == "__main__":
    unittest.main()
