"""thingap bound, and its advice."""

import unittest

from harness import REFERENCE, CommandTest, read_csv, read_json


class Bound(CommandTest):
    def bounds(self, *words):
        self.thingap("bound", *words)
        return read_csv(self.out / "bounds.csv")

    def test_other_gaps(self):
        for gap in read_json(REFERENCE / "geometries.json"):
            expected = [{**case, **row} for case in gap["cases"] for row in case["orders"]]
            rows = self.bounds("-gap", gap["h"], "-v0", gap["V0"], "-v1", gap["V1"],
                               "-eps", ",".join(str(case["eps"]) for case in gap["cases"]),
                               "-orders", ",".join(str(row["order"]) for row in gap["cases"][0]["orders"]))
            self.assertEqual(len(rows), len(expected))
            for row, reference in zip(rows, expected):
                for name in "eps", "order", "bound", "bound_p", "bound_sharp", "within_theorem":
                    self.assert_close(row[name], reference[name], relative=1e-9)
            self.check_geometry(gap)

    def check_geometry(self, gap):
        geometry = read_json(self.out / "geometry.json")
        self.assertEqual(len(geometry["r_k"]), len(gap["r_k"]))
        numbers = [(geometry[name], geometry["enclosures"][name], gap[name])
                   for name in ("h_min", "h_max", "I1", "I2", "I3")]
        for value, (lower, upper), expected in [*numbers, *zip(geometry["r_k"], geometry["enclosures"]["r_k"], gap["r_k"])]:
            self.assertTrue(lower <= value <= upper)
            self.assert_close(lower, expected, relative=1e-10)
            self.assert_close(upper, expected, relative=1e-10)

    def test_a_flat_gap_has_no_error(self):
        for row in self.bounds("-a", 1, "-tolerance", 1e-9):
            self.assertEqual([row["bound"], row["bound_p"], row["bound_sharp"], row["within_theorem"]], [0, 0, 0, 1])
        self.assertEqual(read_json(self.out / "geometry.json")["r_k"], [None] * 11)
        self.assertEqual({row["order_by_bound"] for row in read_csv(self.out / "advice.csv")}, {0})

    def test_a_tall_gap_is_rescaled(self):
        talls = self.bounds("-gap", "2+sin(2*pi*x)", "-eps", "0.01,0.04,0.2", "-orders", "0,4")
        sames = self.bounds("-gap", "(2+sin(2*pi*x))/3", "-eps", "0.03,0.12,0.6", "-orders", "0,4")
        self.assertEqual([row["within_theorem"] for row in talls], [1, 1, 1, 1, 0, 0])
        for tall, same in zip(talls, sames):
            self.assertEqual(tall["within_theorem"], same["within_theorem"])
            for name, power in ("bound", 1), ("bound_sharp", 1), ("bound_p", -1.5):
                self.assert_close(tall[name], 3 ** power * same[name], relative=1e-9)
            for name, power in ("err_Q_hi", 1), ("err_omega_hi", -0.5), ("err_p_hi", -1.5):
                self.assert_close(tall[name], 3 ** power * same[name], relative=1e-2)
            self.assertLess(tall["err_u_lo"], 3 ** 0.5 * same["err_u_hi"])

    def test_advised_orders_are_the_lowest(self):
        rows = self.bounds("-eps", "0.001,0.02,0.04,0.1,0.2", "-orders", ",".join(map(str, range(0, 51, 2))),
                           "-tolerance", 1e-6)
        advice = read_csv(self.out / "advice.csv")
        self.assertEqual(len(advice), 5)
        for line in advice:
            for bound in "bound", "bound_sharp":
                good = [row["order"] for row in rows
                        if row["eps"] == line["eps"] and row["within_theorem"] and row[bound] <= 1e-6]
                self.assertEqual(line[f"order_by_{bound}"], min(good, default=None))
        self.assertEqual([line["still_improving"] for line in advice], [1, 1, 0, 0, 0])

    def test_the_advised_eps_is_the_largest(self):
        self.assertIn("absolute error", self.thingap("bound", "-eps", 0.1, "-tolerance", 1e-3).stdout)
        largest = read_json(self.out / "advice.json")["reynolds_eps"]
        for bound in "bound", "bound_sharp":
            row, = self.bounds("-eps", largest[f"by_{bound}"], "-orders", 0)
            self.assertTrue(1e-3 * (1 - 1e-7) <= row[bound] <= 1e-3, row)
        self.assertFalse((self.out / "advice.json").exists())
        true = read_csv(REFERENCE / "sweep.csv")[0]
        self.assert_close(largest["estimated"], true["eps"] * (1e-3 / true["err_u"])**0.5, relative=0.01)

    def test_bad_input(self):
        self.refuses("bound", "-tolerance", 0, saying="-tolerance")
        self.refuses("bound", "-orders", 3, saying="-orders")


if __name__ == "__main__":
    unittest.main()
