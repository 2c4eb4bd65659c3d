"""The intervals of bound, and the Ritz method."""

import unittest

from harness import REFERENCE, CommandTest, read_csv, read_json

ERRORS = "err_u", "err_omega", "err_p", "err_Q"
SINE = "0.6+0.3*sin(2*pi*x)"
SLIDING = "-v0", 1, "-v1", 0


def commas(values):
    return ",".join(map(repr, values))


def walls(channel):
    return [word for name in ("bottom", "top", "v0", "v1", "dp") for word in (f"-{name}", channel[name])]


class Intervals(CommandTest):
    def bounds(self, *words):
        self.assertNotIn("warning", self.thingap("bound", *words).stderr)
        return read_csv(self.out / "bounds.csv")

    def check(self, rows, expected, digits, trusted_digits):
        """Each true error lies in its interval, as far as the reference is trusted, and the interval is narrow."""
        self.assertEqual(len(rows), len(expected))
        for row, true in zip(rows, expected):
            self.assertEqual(row["order"], true["order"])
            for name in ERRORS:
                low, high = row[f"{name}_lo"], row[f"{name}_hi"]
                doubt = 10.0**-trusted_digits * true["err_u" if name == "err_Q" else name]
                self.assertTrue(low - doubt <= true[name] <= high + doubt, (name, row, true))
                self.assertLess(high - low, 10.0**-digits * row["err_u_hi" if name == "err_Q" else f"{name}_hi"])

    def test_the_papers_points(self):
        for a in 0.2, 0.01:
            expected = [row for row in read_csv(REFERENCE / "sweep.csv") if row["a"] == a]
            self.check(self.bounds("-a", a), expected, 2, 10)
            self.check(self.bounds("-a", a, "-digits", 6), expected, 6, 10)

    def check_cases(self, cases, words, trusted_digits):
        for digits in 2, 6:
            rows = self.bounds(*words, "-digits", digits, "-eps", commas(case["eps"] for case in cases),
                               "-orders", commas(row["order"] for row in cases[0]["orders"]))
            self.check(rows, [row for case in cases for row in case["orders"]], digits, trusted_digits)

    def test_other_gaps(self):
        for gap in read_json(REFERENCE / "geometries.json"):
            self.check_cases(gap["cases"], ["-gap", gap["h"], "-v0", gap["V0"], "-v1", gap["V1"]], 9)

    def test_two_walls(self):
        for channel in read_json(REFERENCE / "channels.json"):
            if channel.get("steep"):
                case, = channel["cases"]
                self.check(self.bounds(*walls(channel), "-eps", case["eps"], "-orders", 0), case["orders"], 2, 4)
            else:
                self.check_cases(channel["cases"], walls(channel), 7)

    def test_features_that_are_easily_missed(self):
        for feature, eps, order, true in [("3e-9*exp(-(sin(pi*(x-0.37))/0.005)^2)", 1e-4, 4, 2.858e-20),
                                          ("1e-8*sin(128*pi*x)", 0.1, 2, 2.250e-4),
                                          ("1e-5*sin(64*pi*x)", 0.1, 2, 2.580e-4)]:
            row, = self.bounds("-gap", f"{SINE}+{feature}", *SLIDING, "-eps", eps, "-orders", order, "-digits", 4)
            for end in "lo", "hi":
                self.assert_close(row[f"err_omega_{end}"], true, relative=3e-4)
        row, = self.bounds(*SLIDING, "-eps", 2, "-orders", 0)
        self.assertTrue(row["err_p_lo"] <= 1.453 <= row["err_p_hi"], row)

    def test_a_given_flux(self):
        """Tavakol et al. give the terms of dp, so at a small eps the error of order 0 is known."""
        depth, eps = 0.5, 1e-4
        second = 24 * 3.141592653589793**2 * depth**2 / (5 * (1 - depth)**1.5)
        row, = self.bounds("-gap", f"1-{depth}/2*(1+cos(2*pi*x))", "-flux", 1, "-eps", eps, "-orders", 0)
        self.assertEqual([row["err_Q_lo"], row["err_Q_hi"]], [0, 0])
        for end in "lo", "hi":
            self.assert_close(row[f"err_dp_{end}"], second * eps**2, relative=1e-6)

    def test_out_of_reach(self):
        """An interval that stays wide is written and is true. It is a failure only if -digits was given."""
        words = "bound", "-eps", 1e-12, "-orders", "0,30"
        self.assertIn("too small for a double", self.thingap(*words).stderr)
        self.thingap(*words, "-digits", 2, status=1)
        reynolds, last = read_csv(self.out / "bounds.csv")
        self.assertGreater(reynolds["err_u_lo"], 0)
        self.assertTrue(last["err_u_lo"] == 0 < last["err_u_hi"] < 1e-300)
        self.assertIn("round-off", self.thingap("bound", "-eps", 0.04, "-orders", 20, "-digits", 12, status=1).stderr)

    def test_advice_at_any_eps(self):
        self.bounds("-eps", "0.04,0.3", "-tolerance", 0.3)
        self.assertEqual([row["order_by_interval"] for row in read_csv(self.out / "advice.csv")], [0, 2])
        eps = read_json(self.out / "advice.json")["reynolds_eps"]["by_interval"]
        row, = self.bounds("-eps", eps, "-orders", 0, "-digits", 6)
        self.assertTrue(0.28 < row["err_u_hi"] <= 0.3, row)

    def test_corners_have_none(self):
        step = "-polygon", "0,1 0.5,1 0.5,0.5 1,0.5", "-v0", 1, "-eps", 0.1
        self.assertIn("smooth walls", self.thingap("bound", *step).stderr)
        self.assertIsNone(read_csv(self.out / "bounds.csv")[0]["err_u_hi"])
        self.refuses("bound", *step, "-digits", 2, saying=["-digits", "smooth walls"])
        self.refuses("solve", *step, "-method", "ritz", saying=["-method ritz", "finite elements"])


class Ritz(CommandTest):
    def solve(self, *words):
        self.thingap("solve", "-method", "ritz", "-no_fields", *words)
        return read_json(self.out / "summary.json")

    def test_fields_have_their_digits(self):
        for exact in [row for row in read_csv(REFERENCE / "exact.csv") if row["eps"] in (0.099, 0.3)]:
            points = REFERENCE / f"points_a{exact['a']}_eps{exact['eps']}.csv"
            summary = self.solve("-a", exact["a"], "-eps", exact["eps"], "-digits", 8, "-probes", points)
            self.assertEqual(summary["method"], "ritz")
            self.assertLessEqual(summary["fe_error"], 1e-8)
            for name in "Q", "omega_norm", "p_norm", "shear_bottom":
                self.assert_close(summary[name], exact[name], relative=1e-8)
            pairs = list(zip(read_csv(self.out / "probes.csv"), read_csv(points)))
            for name in "u", "v", "omega", "p":
                error = sum((got[name] - true[name])**2 for got, true in pairs)
                self.assertLess(error, 1e-16 * sum(true[name]**2 for _, true in pairs), name)

    def test_two_walls(self):
        for channel in read_json(REFERENCE / "channels.json"):
            case, steep = channel["cases"][-1], channel.get("steep")
            summary = self.solve(*walls(channel), "-eps", case["eps"], "-digits", 4 if steep else 8)
            self.assert_close(summary["Q"], case["Q"], relative=1e-7)
            self.assertTrue(summary["Q_lo"] - 1e-9 <= case["Q"] <= summary["Q_hi"] + 1e-9)
            # The steep case's load rests on one value of a pressure that the reference resolves poorly.
            for name in ["shear_bottom"] if steep else ["shear_bottom", "load"]:
                self.assert_close(summary[name], case[name], absolute=(1e-4 if steep else 1e-7) * case["omega_norm"])

    def test_far_outside_the_thin_regime(self):
        """Pozrikidis' wavy wall, with an eddy; and Taylor's swimming sheet."""
        summary = self.solve("-gap", "1-0.4*cos(2*pi*x)", *SLIDING, "-eps", 0.5, "-digits", 10)
        self.assert_close(3.141592653589793 * summary["Q"], 1.137148787106, relative=1e-11)
        sheet = "-gap", "(15+0.1*cos(2*pi*x))/15.1", "-eps", 15.1 / (2 * 3.141592653589793), "-digits", 8
        s0, s1 = (self.solve(*sheet, "-v0", v0, "-v1", 1 - v0)["shear_bottom"] for v0 in (1, 0))
        arc_length = 1 + 0.01 / 4 - 3 * 0.01**2 / 64 + 5 * 0.01**3 / 256
        self.assert_close(1 + arc_length * s1 / s0, 0.0049412588176, absolute=1e-9)

    def test_flat_and_nearly_flat(self):
        for gap in "0.5", "0.5+1e-10*sin(2*pi*x)":
            self.assert_close(self.solve("-gap", gap, *SLIDING, "-eps", 0.1)["Q"], 0.25, relative=1e-12)

    def test_a_sweep_is_the_same_in_any_order_and_on_two_ranks(self):
        words = "sweep", "-method", "ritz", "-orders", "0,10"
        self.thingap(*words, "-eps", "0.05,0.1,0.3", ranks=2)
        self.thingap(*words, "-eps", 0.3, "-out", "alone")
        self.assertEqual(read_csv(self.out / "errors.csv")[-2:], read_csv(self.folder / "alone" / "errors.csv"))

    def test_the_elements_lie_in_the_intervals(self):
        self.assertIn("6 of 6 norms lie inside", self.thingap("sweep", "-eps", 0.1, "-orders", "0,2", "-digits", 3).stdout)
        self.thingap("solve", "-no_fields", "-eps", 0.3, "-digits", 3)
        summary = read_json(self.out / "summary.json")
        self.assertTrue(summary["Q_lo"] <= read_csv(REFERENCE / "exact.csv")[0]["Q"] <= summary["Q_hi"] < 1.001 * summary["Q_lo"])

    def test_it_has_no_mesh(self):
        self.refuses("reproduce", "-method", "ritz", saying="finite elements")
        self.refuses("solve", "-method", "ritz", "-across", 8, saying="no mesh")

    def test_the_elements_flux_lies_in_its_interval_near_contact(self):
        for method in "auto", "direct":
            self.thingap("sweep", "-gap", "1+0.9999*cos(2*pi*x)", "-eps", 0.1, "-v0", 1, "-orders", "0,2", "-method", method)
            for row in read_csv(self.out / "errors.csv"):
                self.assertNotEqual(row["method"], "ritz")
                self.assert_close(row["err_Q"], (row["err_Q_lo"] + row["err_Q_hi"]) / 2, relative=1e-3)


if __name__ == "__main__":
    unittest.main()
