"""thingap reproduce at one eps. tests/check_reproduce.py checks a whole run."""

import sys
import unittest

from harness import SOURCE, CommandTest

sys.path.insert(0, str(SOURCE / "tests"))
import check_reproduce as check  # noqa: E402


class Reproduce(CommandTest):
    def test_one_eps_on_two_ranks(self):
        results = self.folder / "results"
        other = self.write("results/tighten/gaps.csv", "another command's")
        output = self.thingap("reproduce", "-eps", 0.3, "-across", 8, ranks=2).stdout
        self.assertIn("232 of the paper's 243 printed numbers are reproduced", output)
        self.assertIn("the direct solve agrees", output)
        figures = check.table_figures(results)
        for name in ["errors.csv", "direct/errors.csv"]:
            figures += check.direct_figures(check.paired_rows(results, name))
        self.assertEqual([figure for figure in figures if not figure[1] <= figure[2]], [])
        self.assertEqual(other.read_text(), "another command's")

        files = {path: path.read_bytes() for path in results.rglob("*") if path.is_file()}
        self.assertEqual([path for path, content in files.items() if bytes(self.folder) in content], [])
        for path in [results / "README.md", results / "a0.01/throat.png", results / "a0.2/errors.svg"]:
            path.unlink()
        self.thingap("plot", results)
        self.assertEqual([path for path, content in files.items() if path.read_bytes() != content], [])

    def test_the_papers_meshes_are_planned(self):
        plan = self.thingap("reproduce", "-resolution", "paper", "-dry_run").stdout
        for along, across in [(10368, 64), (5376, 96)]:
            self.assertIn(str(6 * along * (across + 1)), plan)
        self.assertFalse((self.folder / "results").exists())

    def test_bad_input(self):
        self.refuses("reproduce", "-resolution", "fine", saying="-resolution fine")
        self.refuses("reproduce", "-resolution", "paper", "-across", 8, saying="conflicts")
        self.refuses("reproduce", "-a", 0.3, saying="-a")


if __name__ == "__main__":
    unittest.main()
