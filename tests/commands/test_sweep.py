"""sweep: its tables against the reference values, and the theorem's inequalities on random gaps."""

import math
import random
import statistics
import unittest

from harness import REFERENCE, CommandTest, messages, read_csv, read_json


class Sweep(CommandTest):
    def test_the_papers_gap(self):
        reference = [row for row in read_csv(REFERENCE / "sweep.csv") if row["a"] == 0.2 and row["order"] <= 4]
        chosen = sorted({row["eps"] for row in reference})[0:15:7]
        result = self.thingap("sweep", "-eps", ",".join(map(repr, reversed(chosen))), "-orders", "4,0,2", "-digits", 4,
                              "-verbose")
        expected = sorted((row for row in reference if row["eps"] in chosen), key=lambda row: (row["eps"], row["order"]))
        rows = read_csv(self.out / "errors.csv")
        self.assertEqual([(row["eps"], row["order"]) for row in rows], [(row["eps"], row["order"]) for row in expected])
        for row, true in zip(rows, expected):
            for name in ("err_u", "err_omega", "err_p"):
                self.assert_close(row[name], true[name], relative=3e-4)
            self.assert_close(row["err_Q"], true["err_Q"], absolute=3e-4 * true["err_u"])
            for name in ("bound", "bound_p", "bound_sharp"):
                self.assert_close(row[name], true[name], relative=1e-8)
            self.assertEqual((row["trusted"], row["within_theorem"]), (1, row["eps"] <= 0.1186))
        for fit in read_csv(self.out / "slopes.csv"):
            points = [row for row in rows if row["order"] == fit["order"]]
            line = statistics.linear_regression(*([math.log(row[name]) for row in points] for name in ("eps", "err_p")))
            self.assert_close(fit["slope_p"], line.slope, relative=1e-12)
            self.assert_close(fit["min_ratio"], min(row["bound"] / row["err_u"] for row in points), relative=1e-14)
        self.assertEqual([row["eps"] for row in read_csv(self.out / "solves.csv")], chosen)
        self.assertIn("s left", result.stderr)
        for name in ("errors.svg", "errors.png", "report.html", "geometry.json"):
            self.assertGreater((self.out / name).stat().st_size, 0)

    def test_couette_flow_has_no_error_and_no_slope(self):
        self.thingap("sweep", "-gap", 1, "-eps", "0.1,0.2", "-orders", "0,2")
        for row in read_csv(self.out / "errors.csv"):
            self.assertEqual([row[name] for name in ("err_u", "err_p", "bound", "fe_error", "trusted")], [0, 0, 0, 0, 1])
        for fit in read_csv(self.out / "slopes.csv"):
            self.assertEqual([fit["slope_u"], fit["min_ratio"], fit["min_ratio_root"]], [None] * 3)

    def test_a_tall_gap_is_the_same_channel_as_its_rescaling(self):
        settings = ("-orders", 0, "-digits", 4)
        self.thingap("sweep", "-gap", "1.5+0.5*cos(2*pi*x)", "-eps", 0.05, *settings)
        rescaled, (tall,) = read_json(self.out / "sweep.json")["rescaled"], read_csv(self.out / "errors.csv")
        self.assertIn("The bounds hold", (self.out / "report.html").read_text(encoding="utf-8"))
        self.thingap("sweep", "-gap", rescaled["gap"], "-eps", rescaled["eps"][0], *settings)
        (row,) = read_csv(self.out / "errors.csv")
        self.assertEqual((tall["within_theorem"], row["within_theorem"]), (1, 1))
        self.assert_close(tall["err_Q"], 2 * row["err_Q"], relative=1e-3)

    def test_no_convergence_leaves_no_table(self):
        case = ("sweep", "-a", 0.5, "-eps", "0.2,0.3", "-across", 8, "-method", "direct", "-orders", 0)
        self.thingap(*case)
        (message,) = messages(self.thingap(*case, "-ksp_max_it", 1, ranks=2, status=1))
        self.assertIn("converge", message)
        self.assertEqual([path.name for path in self.out.glob("*") if path.suffix in (".csv", ".svg", ".html")], [])
        self.assertEqual(read_json(self.out / "run.json")["status"], "failed")

    def test_digits_out_of_reach_give_the_best_result_and_exit_1(self):
        case = ("sweep", "-a", 0.5, "-eps", 0.001, "-orders", 0, "-digits", 16)
        for _ in ("solved", "resumed"):
            (message,) = messages(self.thingap(*case, status=1))
            self.assertIn("round-off", message)
            (row,) = read_csv(self.out / "errors.csv")
            self.assertTrue(1e-16 < row["fe_error"] < 1e-8)

    def test_without_gnuplot_the_tables_are_written(self):
        result = self.thingap("sweep", "-a", 0.5, "-eps", 0.2, "-across", 4, env={"PATH": str(self.folder)}, status=1)
        self.assertIn("gnuplot", result.stderr)
        self.assertEqual(len(read_csv(self.out / "errors.csv")), 5)

    def test_a_family_holds_its_members(self):
        settings = ("-eps", 0.1, "-orders", "0,2", "-across", 8)
        self.thingap("sweep", "-gap", "c-d*sin(pi*x)^2", "-set", "c=1", "-vary", "d=0:0.5:3", *settings)
        family = read_csv(self.out / "tightness.csv")
        self.assertEqual([row["value"] for row in family], [0, 0, 0.25, 0.25, 0.5, 0.5])
        self.assertEqual((family[2]["c"], family[2]["d"]), (1, 0.25))
        self.assertIsNone(family[0]["ratio"])
        self.assertTrue((self.out / "tightness.svg").exists())
        self.thingap("sweep", "-gap", "1-0.25*sin(pi*x)^2", *settings)
        for member, alone in zip(family[2:], read_csv(self.out / "errors.csv")):
            self.assert_close(member["ratio_sharp"], alone["bound_sharp"] / alone["err_u"], relative=1e-7)
        self.assertFalse((self.out / "tightness.csv").exists())

    def test_the_bounds_hold_on_random_gaps(self):
        generator = random.Random(6)
        lines = ["gap,v0,v1"]
        for _ in range(6):
            depth = generator.uniform(0.1, 1.2)
            waves = [(depth * generator.uniform(-1, 1) / n**2, n, generator.uniform(0, 6)) for n in (1, 2, 3)]
            exponent = "".join(f"{size:+.4f}*cos({2 * n}*pi*x+{phase:.3f})" for size, n, phase in waves)
            top = sum(abs(size) for size, _, _ in waves) + 0.001
            lines.append(f"exp(-{top:.4f}{exponent}),{generator.uniform(-1, 1):.3f},{generator.uniform(-1, 1):.3f}")
        self.write("random.csv", "\n".join(lines))
        result = self.thingap("batch", "random.csv", "-eps", "0.02,0.06", "-orders", "0,2,4", "-digits", 3)
        rows = [row for row in read_csv(self.out / "errors.csv") if row["within_theorem"]]
        self.assertGreaterEqual(len(rows), 24)
        for row in rows:
            self.assertLessEqual(max(row["err_u"], row["err_omega"], math.sqrt(3) * abs(row["err_Q"])), row["bound_sharp"])
            self.assertLessEqual(row["bound_sharp"], row["bound"])
            self.assertLessEqual(row["err_p"], row["bound_p"])
            self.assertGreater(row["err_u"], 0)
        self.assertNotIn("VIOLATED", result.stderr)


if __name__ == "__main__":
    unittest.main()
