"""The solver's results, and its error estimates, against the reference values and closed forms."""

import math
import statistics
import unittest

from harness import LONG, REFERENCE, CommandTest, read_csv, read_json

NORMS = ("err_u", "err_omega", "err_p")
FIELDS = ("u", "v", "omega", "p")


def row_error(row, true):
    return max(abs(row[name] / true[name] - 1) for name in NORMS)


class Flow(CommandTest):
    def solve(self, *words, **keywords):
        self.thingap("solve", "-no_fields", "-method", "elements", *words, **keywords)
        return read_json(self.out / "summary.json")

    def check_against_reference(self, a, eps, tolerance, *words):
        points = REFERENCE / f"points_a{a}_eps{eps}.csv"
        summary = self.solve("-a", a, "-eps", eps, "-probes", points, *words)
        [exact] = [row for row in read_csv(REFERENCE / "exact.csv") if (row["a"], row["eps"]) == (a, eps)]
        for name in ("Q", "omega_norm", "p_norm", "shear_bottom"):
            self.assert_close(summary[name], exact[name], relative=tolerance)
        ours, true = read_csv(self.out / "probes.csv"), read_csv(points)
        for name in FIELDS:
            error = math.dist([row[name] for row in ours], [row[name] for row in true])
            error /= math.hypot(*(row[name] for row in true))
            self.assertLess(error, min(tolerance, 3 * summary["fe_error"]), (a, eps, name))
        return summary

    def test_direct_method_on_32_intervals(self):
        for a in (0.2, 0.01):
            summary = self.check_against_reference(a, 0.099, 1e-7, "-method", "direct", "-across", 32)
            self.assertTrue(0 < summary["flux_spread"] < 1e-8)

    def test_eight_digits(self):
        for a in (0.2, 0.01):
            for eps in (0.099, 0.3):
                self.assertLessEqual(self.check_against_reference(a, eps, 1e-8, "-digits", 8)["fe_error"], 1e-8)

    def test_the_degree_is_a_setting(self):
        unknowns = [self.check_against_reference(0.2, 0.3, 1e-7, "-digits", 7, *words)["unknowns"]
                    for words in ((), ("-degree", 6), ("-degree", 4), ("-mg_levels_ksp_max_it", 3))]
        self.assertTrue(max(unknowns[:2]) < unknowns[2] == unknowns[3], unknowns)
        for words, cause in ((("-degree", 5), "4, 6 or 8"), (("-degree", 8, "-pc_type", "cholesky"), "for quartics")):
            self.assertIn(cause, self.thingap("solve", *words, status=2).stderr)

    def test_one_row_of_elements_serves_a_thin_gap(self):
        direct, series = self.solve("-eps", 0.005, "-method", "direct", "-digits", 8), self.solve("-eps", 0.005, "-digits", 10)
        self.assertEqual((direct["across"], series["method"]), (8, "series"))
        self.assert_close(direct["p_norm"], series["p_norm"], relative=direct["fe_error"])

    def test_taylors_swimming_sheet(self):
        sheet = ("-gap", "(15+0.1*cos(2*pi*x))/15.1", "-eps", 15.1 / (2 * math.pi), "-digits", 6)
        dragged = self.solve(*sheet, "-v0", 1, "-v1", 0)["shear_bottom"]
        waving = self.solve(*sheet, "-v0", 0, "-v1", 1)["shear_bottom"]
        length = statistics.fmean(math.hypot(1, 0.1 * math.sin(2 * math.pi * i / 64)) for i in range(64))
        self.assert_close(1 + length * waving / dragged, 0.0049412588176, absolute=1e-7)

    def test_ranks_agree(self):
        for mesh, ranks in ((("-across", 12), 2), (("-across", 4, "-along", 8), 5), (("-digits", 9), 3)):
            alone = self.solve("-method", "direct", "-eps", 0.2, *mesh)
            shared = self.solve("-method", "direct", "-eps", 0.2, *mesh, ranks=ranks)
            for name in ("Q", "omega_norm", "p_norm", "shear_bottom", "flux_spread"):
                self.assert_close(shared[name], alone[name], absolute=1e-11)

    def test_a_loose_solver_is_covered_by_the_estimate_or_fails(self):
        tight = self.solve("-method", "direct", "-across", 16)
        loose = self.solve("-method", "direct", "-across", 16, "-ksp_rtol", 2e-4)
        self.assertLess(abs(loose["p_norm"] / tight["p_norm"] - 1), loose["fe_error"])
        self.assertLess(tight["fe_error"], loose["fe_error"])
        for words in (("-ksp_rtol", 0.03), ("-ksp_type", "preonly")):
            result = self.thingap("solve", "-no_fields", "-method", "direct", "-across", 8, *words, status=1)
            self.assertIn("did not converge", result.stderr)

    def test_an_error_within_the_multigrid_cycle_is_only_a_message(self):
        self.skip_if_sanitized()  # the broken solver is not freed
        self.refuses("solve", "-mg_levels_pc_type", "jacobi", saying="MatGetDiagonal")

    def test_opposite_walls_have_no_reynolds_pressure(self):
        thin, thinner = (self.solve("-v0", -1, "-v1", 1, "-eps", eps) for eps in (1e-4, 1e-5))
        self.assert_close(thinner["p_norm"], thin["p_norm"] / 100, relative=1e-6)

    def test_petsc_may_trace_its_memory(self):
        plain = self.solve("-across", 8)
        for option in ("-malloc_debug", "-malloc_dump", "-malloc_view", "-memory_view"):
            self.assert_close(self.solve("-across", 8, option)["Q"], plain["Q"], relative=1e-13)
        self.solve("-across", 8, "-log_view", "-log_view_memory")
        self.solve("-across", 8, env={"PETSC_OPTIONS": "-malloc_debug"})

    def test_digits_out_of_reach(self):
        result = self.thingap("solve", "-no_fields", "-method", "elements", "-eps", 0.02, "-digits", 16, status=1)
        self.assertIn("round-off", result.stderr)
        self.assertTrue(1e-16 < read_json(self.out / "summary.json")["fe_error"] < 1e-12)

    def test_petsc_shows_its_work(self):
        result = self.thingap("solve", "-no_fields", "-across", 8, "-ksp_view", "-ksp_monitor", "-log_view")
        for words in ("type: cg", "BoomerAMG", "KSP Residual norm", "Precondition", "Iterate"):
            self.assertIn(words, result.stdout)


class Errors(CommandTest):
    def sweep(self, *words):
        self.thingap("sweep", *words)
        return read_csv(self.out / "errors.csv")

    def check_rows(self, rows, truths, tolerance):
        """Returns by how much fe_error overestimates, where the truth is known well enough to tell."""
        self.assertEqual(len(rows), len(truths))
        overestimates = []
        for row, true in zip(rows, truths):
            error = row_error(row, true)
            if row["trusted"]:
                self.assertLess(error, tolerance, row)
                self.assert_close(row["err_Q"], true["err_Q"], absolute=tolerance * true["err_u"])
            if error > 1e-9:
                self.assertLess(error, 3 * row["fe_error"], row)
                overestimates.append(row["fe_error"] / error)
        return overestimates

    def test_other_geometries(self):
        overestimates = []
        for gap in read_json(REFERENCE / "geometries.json"):
            rows = self.sweep("-gap", gap["h"], "-v0", gap["V0"], "-v1", gap["V1"], "-orders", "0,2,6,12",
                              "-eps", ",".join(str(case["eps"]) for case in gap["cases"]))
            self.assertTrue(all(row["fe_error"] <= 1e-6 for row in rows))
            overestimates += self.check_rows(rows, [row for case in gap["cases"] for row in case["orders"]], 1e-6)
        self.assertLess(statistics.median(overestimates), 30)

    def test_the_direct_method_knows_what_to_trust(self):
        truths = [row for row in read_csv(REFERENCE / "sweep.csv") if row["a"] == 0.2]
        eps = sorted({row["eps"] for row in truths})[::5]
        rows = self.sweep("-method", "direct", "-across", 24, "-eps", ",".join(map(repr, eps)))
        self.check_rows(rows, [row for row in truths if row["eps"] in eps], 0.01)
        self.assertEqual([row["trusted"] for row in rows[:5]], [1, 1, 1, 0, 0])
        self.assertTrue(all(row["trusted"] for row in rows[-10:]))

    def test_hard_gaps_by_refinement(self):
        gaps = (("0.6+0.35*tanh(3*sin(2*pi*x))", 0.08), ("0.5005+0.4995*sin(2*pi*x)", 0.15),
                ("0.6+0.25*cos(2*pi*x)+0.04*sin(10*pi*x)", 0.07))
        for gap, eps in gaps if LONG else gaps[:1]:
            case = ("-gap", gap, "-eps", eps, "-orders", "0,2,8")
            self.check_rows(self.sweep(*case, "-digits", 4), self.sweep(*case, "-digits", 7), 1e-4)

    def test_thin_bearings_need_no_solve(self):
        rows = self.sweep("-eps", "1e-5,1e-4,1e-3")
        self.assertTrue(all(row["method"] == "series" and row["fe_error"] < 1e-6 for row in rows))
        self.assert_close(rows[5]["err_u"], 5.54280871e-8, relative=1e-8)
        self.assert_close(rows[7]["err_u"], 2.67305684e-22, relative=1e-8)

    def test_skipping_the_solve_changes_nothing(self):
        case = ("-eps", 0.02, "-orders", "0,4")
        skipped, solved = self.sweep(*case), self.sweep(*case, "-method", "defect")
        self.assertEqual((skipped[0]["method"], solved[0]["method"]), ("series", "defect"))
        self.check_rows(skipped, solved, 1e-6)

    def test_exact_series(self):
        for case in (("-gap", 0.5), ("-v0", 0, "-v1", 0)):
            for method in ((), ("-method", "direct", "-across", 8), ("-method", "defect")):
                for row in self.sweep(*case, *method, "-eps", "0.1,0.3", "-orders", "0,4"):
                    zeros = [row[name] for name in (*NORMS, "err_Q", "bound", "bound_p", "fe_error")]
                    self.assertEqual((zeros, row["trusted"]), ([0] * 7, 1))


if __name__ == "__main__":
    unittest.main()
