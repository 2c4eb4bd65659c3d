"""thingap tighten: its winners are what other commands find for the same gap, and a seed fixes them."""

import math
import unittest

from harness import CommandTest, read_csv

QUICK = ["-modes", 2, "-starts", 2, "-steps", 12, "-max_eps", 0.5]


class Tighten(CommandTest):
    def test_a_winner_is_inside_the_theorem_and_a_direct_solve_agrees(self):
        self.thingap("tighten", "-orders", 2, *QUICK)
        (winner,) = read_csv(self.out / "tighten.csv")
        self.assertGreater(winner["unknowns"], 0)
        self.assertLess(winner["fe_error"], 1e-6)
        self.assert_close(winner["ratio_root"] ** 4, winner["bound"] / winner["err_u"], 1e-12)
        # On the paper's gap with a = 1/5, the root is 7.0.
        self.assertTrue(1 < winner["ratio_root"] < 6.5, winner)

        trials = read_csv(self.out / "trials.csv")
        self.assert_close(winner["ratio"], min(trial["ratio"] for trial in trials), 2e-3)
        thin = [trial for trial in trials if trial["regime"] == "thin"]
        self.assert_close(thin[0]["ratio"], thin[0]["limit_ratio"], 0.02)

        trial = thin[-1]
        self.thingap("sweep", "-gap", trial["gap"], "-v0", trial["v0"], "-v1", trial["v1"], "-eps", trial["eps"],
                     "-orders", 2, "-method", "direct", "-digits", 3, "-out", "check")
        (row,) = read_csv(self.folder / "check" / "errors.csv")
        self.assertEqual(row["within_theorem"], 1)
        self.assert_close(row["bound"] / row["err_u"], trial["ratio"], 3e-3)

        picture = (self.out / "tighten.svg").read_bytes()
        (self.out / "tighten.svg").unlink()
        self.thingap("plot", self.out)
        self.assertEqual((self.out / "tighten.svg").read_bytes(), picture)

    def test_the_limit_of_a_ripple_has_its_closed_form(self):
        self.thingap("tighten", "-orders", 0, "-modes", 1, "-starts", 1, "-steps", 3, "-max_eps", 0.1)
        ripple = read_csv(self.out / "trials.csv")[-1]
        (winner,) = read_csv(self.out / "tighten.csv")
        # For h = 1 + A cos(2 pi x) and V1 = 1, psi changes by A cos(2 pi x) (y^3 - 2 y^2).
        rms = math.sqrt((1 / 7 - 4 / 6 + 4 / 5) / 2)
        self.assert_close(ripple["limit_ratio"], 1 / (2 * winner["rho"] ** 2 * rms), 1e-4)

    def test_a_seed_finds_the_same_gaps_on_any_ranks(self):
        def gaps(seed, ranks):
            self.thingap("tighten", "-orders", 2, "-seed", seed, "-modes", 2, "-starts", 3, "-steps", 4,
                         "-max_eps", 0.1, ranks=ranks)
            return [(trial["gap"], trial["eps"]) for trial in read_csv(self.out / "trials.csv")]

        first = gaps(5, None)
        self.assertEqual(gaps(5, 2), first)
        self.assertNotEqual(gaps(6, None), first)

    def test_bad_options_are_refused(self):
        for name, value in [("-orders", 3), ("-orders", 22), ("-modes", 17), ("-seed", -1), ("-starts", 0),
                            ("-max_eps", 100), ("-gap", 1)]:
            self.refuses("tighten", name, value, saying=name)


if __name__ == "__main__":
    unittest.main()
