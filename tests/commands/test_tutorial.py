"""Runs the commands that the README and the tutorials show, in the order that a reader would."""

import os
import re
import shlex
import subprocess
import unittest

from harness import MPIEXEC, PROGRAM, SOURCE, CommandTest, read_csv

USES_THINGAP = re.compile(r"(mpiexec .*)?(\./)?(build/)?thingap\s")


def shown_commands(page):
    """The lines of the page's sh blocks that call thingap, with continued lines joined."""
    blocks = re.findall(r"^ *```sh\n(.*?)^ *```", page.read_text(encoding="utf-8"), re.M | re.S)
    lines = (line.strip() for block in blocks for line in block.replace("\\\n", " ").splitlines())
    return [line for line in lines if USES_THINGAP.match(line)]


class Tutorial(CommandTest):
    def follow(self, name):
        """The scratch folder stands for a checkout, with the program also on the PATH."""
        (self.folder / "build").mkdir()
        (self.folder / "build" / "thingap").symlink_to(PROGRAM)
        (self.folder / "examples").symlink_to(SOURCE / "examples")
        path = os.pathsep.join([str(self.folder / "build"), os.environ["PATH"]])
        commands = shown_commands(SOURCE / name)
        self.assertTrue(commands, f"{name} shows no command")
        for command in commands:
            with self.subTest(command=command):
                line = re.sub("^mpiexec", lambda _: shlex.quote(MPIEXEC), command)
                result = subprocess.run(
                    line, shell=True, cwd=self.folder, env={**os.environ, "PATH": path},
                    stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=800, check=False)
                self.assertEqual(result.returncode, 0, result.stdout + result.stderr)

    def test_readme(self):
        self.follow("README.md")

    def test_getting_started(self):
        self.follow("docs/getting-started.md")
        self.assertIn("</svg>", (self.folder / "bearing" / "errors.svg").read_text(encoding="utf-8"))

    def test_tutorials(self):
        """The numbers are those that the page quotes."""
        self.follow("docs/tutorials.md")
        best = max((row for row in read_csv(self.folder / "depths/si.csv") if row["best"]), key=lambda row: row["load_N_per_m"])
        self.assertEqual((best["depth"], round(best["load_N_per_m"]), round(best["friction_coefficient"], 3)), (4e-6, 581, 0.031))
        self.assertIn("The highest load, 580.9 N/m, is at depth = 4 µm", (self.folder / "depths/report.html").read_text("utf-8"))
        fast = read_csv(self.folder / "fast/verdict.csv")[0]
        for name, quoted in {"from_shape": 0.025, "from_inertia": 0.009, "from_cavitation": 0.9, "rel_load": 0.9}.items():
            self.assert_close(fast[name], quoted, relative=0.06)
        self.assertEqual(round(read_csv(self.folder / "fast/si.csv")[-1]["load_N_per_m"]), 470)
        verdicts = {(row["depth"], row["period"]): row["reynolds_ok"] for row in read_csv(self.folder / "pad/verdict.csv")}
        self.assertEqual((len(verdicts), verdicts[3, 1e-4], verdicts[0.5, 6e-4]), (36, 0, 1))
        self.assertEqual([round(1e6 * row["aperture_m"]) for row in read_csv(self.folder / "fracture/si.csv")], [151, 131])
        for picture in "pad/map.png", "fracture/streamlines.png", "journal/walls.png", "depths/family.png", "fast/walls.png":
            self.assertTrue((self.folder / picture).exists(), picture)
        self.assertEqual([round(row["dp_Pa"], 1) for row in read_csv(self.folder / "channel/si.csv")], [21.1, 22.0])
        journal = read_csv(self.folder / "journal/si.csv")[1]
        self.assert_close(journal["journal_load_positive_N_per_m"], 797e3, absolute=500)
        self.assert_close(journal["attitude_positive_deg"], 64.5, absolute=0.05)
        self.assert_close(read_csv(self.folder / "journal/si.csv")[2]["journal_load_N_per_m"], 984e3, absolute=500)

    def test_surfaces(self):
        """The grooves' numbers are those that the page quotes."""
        self.follow("docs/surfaces.md")
        reynolds, stokes = read_csv(self.folder / "oblique/si.csv")
        self.assertEqual([round(100 * row["Q_z"] / row["Q"], 1) for row in (stokes, reynolds)], [-17.5, -18.2])
        turned = read_csv(self.folder / "grooves/si.csv")[7]
        self.assert_close((turned["Q_z"] - turned["Q"]) / (turned["Q_z"] + turned["Q"]), 0.175, absolute=5e-4)

    def test_own_geometry(self):
        self.follow("docs/own-geometry.md")
        self.assertTrue((self.folder / "trace" / "si.csv").exists())


if __name__ == "__main__":
    unittest.main()
