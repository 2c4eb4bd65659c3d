"""thingap series."""

import unittest

from harness import REFERENCE, CommandTest, read_csv, read_json


class Series(CommandTest):
    def test_terms_to_order_50(self):
        self.write("probes.csv", "x,s\n0.375,0.75\n-0.625,0.75\n")
        self.thingap("series", "-max_order", 50, "-probes", "probes.csv")
        fluxes, terms = read_csv(self.out / "flux.csv"), read_csv(self.out / "terms.csv")
        self.assertEqual([row["order"] for row in fluxes], list(range(0, 51, 2)))
        for row, expected in zip(fluxes, read_csv(REFERENCE / "flux_terms.csv")):
            self.assert_close(row["Q"], expected["Q"], relative=1e-10)
        self.assertEqual([row["x"] for row in terms], [0.375] * 26 + [-0.625] * 26)
        for row, expected in zip(terms, 2 * read_csv(REFERENCE / "point_series.csv")):
            for name in "order", "u", "v", "omega", "p":
                self.assert_close(row[name], expected[name], relative=1e-10)

    def test_other_gaps(self):
        for gap in read_json(REFERENCE / "geometries.json"):
            self.thingap("series", "-gap", gap["h"], "-v0", gap["V0"], "-v1", gap["V1"])
            for row, expected in zip(read_csv(self.out / "flux.csv"), gap["Q_terms"]):
                self.assert_close(row["Q"], expected, relative=1e-12)

    def test_no_probes_leaves_no_old_terms(self):
        self.thingap("series", "-a", 1, "-max_order", 2, "-probes", self.write("points.csv", "x,s\n0.25,0.5\n"))
        self.thingap("series", "-a", 1, "-max_order", 2)
        self.assertEqual([row["Q"] for row in read_csv(self.out / "flux.csv")], [0.25, 0])
        self.assertFalse((self.out / "terms.csv").exists())

    def test_the_terms_grow_ever_faster(self):
        self.assertIn("diverges", self.thingap("series", "-max_order", 50).stdout)
        turning = {row["order"]: row["turning_eps"] for row in read_csv(self.out / "growth.csv")}
        self.assertLess(turning[50], 0.7 * turning[24])
        self.assertLess(turning[24], 0.7 * turning[12])
        (self.out / "growth.svg").unlink()
        self.thingap("plot", self.out)
        self.assertTrue((self.out / "growth.svg").exists())

    def test_the_best_order_has_nearly_the_least_true_error(self):
        for channel in ("-a", 0.2), ("-gap", "0.7+0.2*sin(2*pi*x)+0.05*cos(4*pi*x)", "-dp", 1):
            self.thingap("series", *channel, "-eps", "0.15,0.2,0.3")
            advice = read_csv(self.out / "best_order.csv")
            self.thingap("bound", *channel, "-eps", "0.15,0.2,0.3", "-orders", ",".join(map(str, range(0, 25, 2))))
            rows = read_csv(self.out / "bounds.csv")
            self.assertEqual(len(advice), 3)
            for best in advice:
                errors = {row["order"]: row["err_u_hi"] for row in rows if row["eps"] == best["eps"]}
                error = errors[best["best_order"]]
                self.assertLess(error, 2 * min(errors.values()))
                self.assertTrue(error / 3 < best["best_error"] < 3 * error, (best, error))

    def test_overflow_writes_no_table(self):
        result = self.thingap("series", "-gap", "1e8*(2+sin(2*pi*x))", "-max_order", 50, status=1)
        self.assertIn("overflows", result.stderr)
        self.assertFalse((self.out / "flux.csv").exists())

    def test_bad_input(self):
        self.refuses("series", "-max_order", 5, saying="-max_order")
        self.refuses("series", "-probes", "missing.csv", saying="missing.csv")


if __name__ == "__main__":
    unittest.main()
