"""batch: its two formats, its checks, and a case that fails."""

import math
import os
import subprocess
import unittest

from harness import SOURCE, CommandTest, command_line, messages, read_csv, read_json

YAML = """
defaults: {orders: [0, 2], v1: 0.5}
cases:
  - {name: wide, a: 0.5, eps: [0.1, 0.2]}
  - name: wavy
    gap: -cos(2*pi*x)/4+0.75
    v0: 1.5
    eps: 0.2
    orders: 4
"""
CSV = 'name,a,gap,v0,v1,eps,orders\nwide,0.5,,,0.5,"0.1,0.2",0 2\nwavy,,-cos(2*pi*x)/4+0.75,1.5,0.5,0.2,4\n'
GERMAN = ("Meine Fälle\r\n\r\n;Name;a;gap;v0;v1;eps;order\r\n1;wide;0,5;;;5D-1;0,1:0,2:2;0,2\r\n"
          "2;wavy;;'-cos(2*pi*x)/4+0.75;1,5;0,5;0,2;4\r\n")


class Batch(CommandTest):
    def test_every_format_gives_the_same_cases(self):
        self.write("cases.yaml", YAML)
        self.thingap("batch", "cases.yaml", "-across", 4)
        table = (self.out / "errors.csv").read_bytes()
        rows = read_csv(self.out / "errors.csv")
        self.assertEqual([(row["case"], row["eps"], row["order"]) for row in rows],
                         [("wide", 0.1, 0), ("wide", 0.1, 2), ("wide", 0.2, 0), ("wide", 0.2, 2), ("wavy", 0.2, 4)])
        for content in (CSV, GERMAN.encode("latin-1"), CSV.encode("utf-8-sig")):
            self.write("cases.csv", content)
            self.thingap("batch", "-across", 4, "cases.csv")
            self.assertEqual((self.out / "errors.csv").read_bytes(), table)
            self.assertEqual(read_json(self.out / "run.json")["cases"]["solved"], 0)
        self.thingap("sweep", "-a", 0.5, "-v1", 0.5, "-eps", 0.1, "-orders", "0,2", "-across", 4, "-out", "alone")
        self.assertEqual([{"case": "wide", **row} for row in read_csv(self.folder / "alone" / "errors.csv")], rows[:2])

    def test_every_case_is_checked_first(self):
        for name, content, saying in [
            ("a.csv", "a,eps\n0.5,0.1\n0.5,0.1x\n", ("a.csv, line 3", "eps")),
            ("b.csv", "a,epss\n0.5,0.1\n", ("b.csv, line 1", "did you mean eps?")),
            ("f.csv", "a,hieght\n0.5,12\n", ("f.csv, line 1", "did you mean height?")),
            ("c.csv", "name,a\nx,0.5\nx,0.6\n", ("c.csv, line 3", "own name")),
            ("d.csv", "name,a\n", "no case"),
            ("e.csv", "name,across,method\nsmall,4,direct\nhuge,4096,direct\n", ("huge", "memory")),
            ("a.yaml", "- a: 0.5\n- gap: sin(2*pi*x)\n", ("a.yaml, line 2", "gap")),
            ("b.yaml", "- a: 0.5\n  order_s: 2\n", ("b.yaml, line 2", "orders")),
            ("c.yaml", "- a: 0.5\n  a: 0.6\n", ("c.yaml, line 2", "twice")),
            ("d.yaml", "a: 0.5\n", "cases:"),
            ("e.yaml", "[" * 100000, "nested"),
        ]:
            with self.subTest(name):
                self.write(name, content)
                self.refuses("batch", name, saying=saying)
                self.assertFalse(self.out.exists())

    def test_a_case_that_fails_stops_no_other(self):
        self.write("cases.csv", "name,gap,method,eps\nhard,0.6+0.4*sin(2*pi*x),direct,0.3\nflat,1,,0.1\n")
        result = self.thingap("batch", "cases.csv", "-across", 8, "-ksp_max_it", 1, ranks=2, status=1)
        self.assertEqual(["hard" in message for message in messages(result)], [True], result.stderr)
        self.assertEqual({row["case"] for row in read_csv(self.out / "errors.csv")}, {"flat"})
        self.assertEqual([row["status"] for row in read_csv(self.out / "cases.csv")], ["failed", "done"])

    def test_a_name_stays_text(self):
        self.write("cases.yaml", '- name: "=1+`touch made` <script>\\"x\\"\\nsecond"\n  a: 0.5\n  eps: 0.2\n')
        self.thingap("batch", "cases.yaml", "-across", 4, "-orders", 0)
        self.assertEqual(read_csv(self.out / "errors.csv")[0]["case"], "'=1+`touch made` <script>\"x\"\nsecond")
        self.assertNotIn("<script>", (self.out / "report.html").read_text())
        self.assertEqual(list(self.folder.rglob("made")), [])

    def test_work_that_reports_nothing_is_not_silent(self):
        """It waits for its file, which comes only once it has spoken."""
        os.mkfifo(pipe := self.folder / "cases.yaml")
        with subprocess.Popen(command_line("batch", pipe, "-dry_run"), stdout=subprocess.DEVNULL, stderr=subprocess.PIPE,
                              text=True, cwd=self.folder) as process:
            line = process.stderr.readline()
            process.kill()
        self.assertRegex(line, r"^\.\.\. working \(\d+ s\)")

    def test_memory_does_not_grow_with_the_gaps_that_are_done(self):
        self.skip_if_sanitized()

        def peak_megabytes(count):
            self.write("cases.csv", "name,a,eps\n" + "".join(f"c{i},{0.2 + i / 1000},0.03\n" for i in range(count)))
            words = command_line("batch", "cases.csv", "-method", "ritz", "-out", count)
            with subprocess.Popen(words, cwd=self.folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
                _, status, usage = os.wait4(process.pid, 0)
            self.assertEqual(status, 0)
            return usage.ru_maxrss / 1024

        self.assertLess(peak_megabytes(120), peak_megabytes(20) + 25)  # a gap's series takes 3 MB

    def test_cases_with_the_same_walls_give_what_each_gives_alone(self):
        self.write("wall.csv", "x,h\n" + "".join(f"{i / 32},{1 + math.sin(i * math.pi / 16) / 4}\n" for i in range(32)))
        wave = "gap: 1+d*sin(2*pi*x), orders: 0"
        cases = [f"{wave}, set: d=0.2, period: 0.01, height: 0.001, {drive}"
                 for drive in ("v0: 1", "v0: 1, viscosity: 2", "dp: 1, angle: 30", "dp: 1", "v1: 1, motion: rigid")]
        cases += [f"{wave}, set: d=0.3, period: 0.01, height: 0.001, v0: 1"]
        cases += [f"profile: wall.csv, eps: 0.1, orders: 0, {drive}" for drive in ("flux: 1", "v0: 1", "v0: 2")]
        lines = [f"- {{name: c{i}, {case}}}\n" for i, case in enumerate(cases)]

        def rows_of(text, out):
            self.write("cases.yaml", text)
            self.thingap("batch", "cases.yaml", "-out", out)
            paths = [self.folder / out / name for name in ("quantities.csv", "si.csv", "verdict.csv")]
            return [{name: cell for name, cell in row.items() if cell not in ("", None)}
                    for path in paths if path.exists() for row in read_csv(path)]

        alone = [row for i, line in enumerate(lines) for row in rows_of(line, f"alone{i}")]
        self.assertEqual({row["case"] for row in alone}, {f"c{i}" for i in range(len(cases))})
        self.assertCountEqual(rows_of("".join(lines), "together"), alone)

    def test_a_long_name_is_cut_between_its_letters(self):
        self.write("cases.yaml", f"- name: a{'µ' * 40}\n  a: 0.5\n  eps: 0.2\n")
        self.thingap("batch", "cases.yaml", "-method", "ritz", "-orders", 0)
        self.assertIn(f">a{'µ' * 29}<", (self.out / "report.html").read_text(encoding="utf-8"))

    def test_a_dry_run_sizes_the_cases_costliest_first(self):
        example = SOURCE / "examples" / "slurm" / "cases.yaml"
        lines = self.thingap("batch", example, "-dry_run", "-across", 1024, "-method", "direct").stdout.splitlines()
        sizes = [[int(word) for word in line.split()[1:5]] for line in lines if "to_solve" in line]
        self.assertEqual(len(sizes), 10)
        self.assertEqual(sizes, sorted(sizes, reverse=True))
        for across, along, unknowns, megabytes in sizes:
            self.assert_close(unknowns, 6 * (across + 1) * along, relative=0.01)
            self.assertTrue(100 < 1e6 * megabytes / unknowns < 2000)
        self.assertFalse(self.out.exists())

    def test_a_dry_run_sizes_a_mesh_at_corners(self):
        words = ["sweep", "-polygon", "0,1 0.5,1 0.5,0.5 1,0.5", "-dp", 1, "-eps", 0.1, "-across", 8]
        (line,) = [line for line in self.thingap(*words, "-dry_run").stdout.splitlines() if "to_solve" in line]
        unknowns, megabytes = map(int, line.split()[3:5])
        self.thingap(*words)
        self.assert_close(unknowns, read_csv(self.out / "solves.csv")[0]["unknowns"], relative=0.3)
        triangles = unknowns / 48  # eight nodes of six fields
        self.assert_close(1000 * megabytes / triangles, 50, relative=0.2)  # kB, as docs/corners.md says


if __name__ == "__main__":
    unittest.main()
